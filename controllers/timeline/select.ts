import { profileOf } from "../../core/english/profile.js";
import { cuesIn } from "../../core/english/revision.js";
import { sentences } from "../../core/english/sentences.js";
import { mean } from "../../core/mean.js";
import { tally } from "../../core/ranking/bm25.js";
import { chronologically, distinct, isReply, type MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { EVIDENCE } from "../shared/evidence.js";
import { bestFirst, weigh } from "../shared/reading/signals.js";
import { comesRightAfter } from "../shared/support/later.js";

/** For signals in standard deviations. Round figures, chosen on BEAM's chats 1 to 5. */
const WEIGHTS = { found: 1, introduces: 1, opens: 1, answered: 0.5 };
/** What a record loses for each better one of its session, on a logarithmic scale. */
const CROWDING = 0.5;
/** The best turns of a summary bring their replies, which leaves two thirds of the places to the user. */
const REPLIES = 8;

function standardised(values: readonly number[]): number[] {
  const centre = mean(values);
  const deviation = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  return values.map((value) => (deviation > 1e-9 ? (value - centre) / deviation : 0));
}

/** For records in the order said, how much of the topic each brings into its session. Rare words count most. */
function introductions(topic: string, said: readonly MemoryRecord[]): number[] {
  const wanted = [...new Set(terms(topic))];
  const held = said.map((record) => wanted.filter((term) => profileOf(record).terms.includes(term)));
  const holders = tally(held.flat());
  const mentions = new Map<string, number>();
  return said.map(({ session }, index) =>
    (held[index] ?? []).reduce((sum, term) => {
      const mention = (mentions.get(`${term} ${session}`) ?? 0) + 1;
      mentions.set(`${term} ${session}`, mention);
      return sum + Math.log(1 + said.length / (holders.get(term) ?? 1)) / mention;
    }, 0),
  );
}

/**
 * Orders the records that a search found by how much of a topic's story each tells. A search favours one session that
 * dwells on the topic, where a story needs the turn that takes it up in each. `others` is the search of all speakers.
 */
export function milestones(topic: string, found: readonly MemoryRecord[], others: readonly MemoryRecord[]) {
  const said = found.toSorted(chronologically);
  const standing = (place: number, list: readonly MemoryRecord[]) => -Math.log(5 + (place < 0 ? list.length : place));
  const introduced = introductions(topic, said);
  const names = introduced.map((worth) => worth > 0 || topic === "");
  const signals = {
    found: standardised(said.map((record) => (topic ? standing(found.indexOf(record), found) : 0))),
    introduces: standardised(introduced),
    opens: standardised(said.map(({ sequence = 0 }) => -Math.log(4 + sequence))),
    answered: standardised(
      said.map((record) =>
        standing(
          others.findIndex((other) => isReply(other, record)),
          others,
        ),
      ),
    ),
  };
  const scored = said.map((record, index) => {
    const opens = signals.opens[index] ?? 0;
    const own = {
      found: signals.found[index] ?? 0,
      introduces: signals.introduces[index] ?? 0,
      // News comes early in a session, but so does news of other things.
      opens: names[index] ? opens : Math.min(0, opens),
      answered: topic ? (signals.answered[index] ?? 0) : 0,
    };
    return { record, score: weigh(own, WEIGHTS) };
  });
  const ranked = bestFirst(scored);
  const spread = ranked.map(({ record, score }, place) => {
    const ahead = ranked.slice(0, place).filter((other) => other.record.session === record.session);
    return { record, score: score - (record.session === undefined ? 0 : CROWDING * Math.log(1 + ahead.length)) };
  });
  return bestFirst(spread).map(({ record }) => record);
}

/** The turn, among some that follow, in which the speaker takes a record back at once. */
export const correctionOf = (record: MemoryRecord, following: readonly MemoryRecord[]): MemoryRecord | undefined =>
  following.find(
    (next) =>
      next.speaker === record.speaker &&
      comesRightAfter(next, record) &&
      cuesIn(sentences(next.text)[0]?.text ?? "").corrects,
  );

/** The best records, each with its correction and, if `replies` are wanted, the first few with theirs. Best first. */
export function withFollowing(ranked: readonly MemoryRecord[], following: readonly MemoryRecord[], replies: boolean) {
  let chosen: MemoryRecord[] = [];
  for (const [place, record] of ranked.entries()) {
    const reply = replies && place < REPLIES ? following.find((next) => isReply(next, record)) : undefined;
    const more = distinct([
      ...chosen,
      record,
      ...[correctionOf(record, following), reply].flatMap((next) => next ?? []),
    ]);
    if (more.length <= EVIDENCE) chosen = more;
  }
  return chosen;
}
