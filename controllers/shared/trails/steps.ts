/** The ways in which a trail can start and go on, each with the signals that say how likely it is. */
import { mentionsIn, standingOf } from "../../../core/english/mentions.js";
import { announcesChange, cuesIn } from "../../../core/english/revision.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Signals } from "../reading/signals.js";
import { isRestated, keyOf, outlineOf, speaksOf, type Thread } from "./threads.js";
import type { TRAIL_START, TRAIL_STEP } from "./weights.js";

/** Records that lead from a question to its answer, each sharing something with the one before. */
export interface Trail {
  records: MemoryRecord[];
  /** What each record after the first shares with the one before it. */
  through: Thread[];
  chance: number;
}

/** One question's search, as far as it has come. */
export interface Ground {
  query: string;
  /** How many things the question describes without naming them. */
  described: number;
  /** The first search's records, best first, and then those of any name in the question that it missed. */
  first: readonly MemoryRecord[];
  /** Every record seen so far. */
  pool: readonly MemoryRecord[];
}

/** Threads that are followed from one record. */
const THREADS = 14;
const HOLDERS = 12;

/** The share of some of the question's terms that a text holds. A term that few records hold counts for more. */
function coverageIn({ query, pool }: Ground) {
  const rarity = (term: string) => {
    const holders = pool.filter((record) => outlineOf(record).terms.has(term)).length;
    return Math.log(1 + pool.length / (2 + holders));
  };
  const weights = new Map(terms(query).map((term) => [term, rarity(term)]));
  const total = [...weights.values()].reduce((sum, weight) => sum + weight, 0) || 1;
  return (wanted: readonly string[], held?: ReadonlySet<string>) =>
    wanted.reduce((sum, term) => sum + (!held || held.has(term) ? (weights.get(term) ?? 0) : 0), 0) / total;
}

export const namesAsked = ({ query }: Pick<Ground, "query">) => mentionsIn(query).filter(({ named }) => named);

/** The question's terms that no record of a trail holds. */
export const stillWanted = ({ query }: Pick<Ground, "query">, records: readonly MemoryRecord[]): string[] =>
  [...new Set(terms(query))].filter((term) => !records.some((record) => outlineOf(record).terms.has(term)));

/** What the last record of a trail brings in, likeliest first: names, and words that stand near the question's own. */
export function threadsOf(ground: Ground, { records, through }: Pick<Trail, "records" | "through">) {
  const tip = records.at(-1) as MemoryRecord;
  const { threads } = outlineOf(tip);
  const wanted = new Set([...terms(ground.query), ...(through.at(-1)?.terms ?? [])]);
  const known = new Set([...wanted, ...through.flatMap((thread) => thread.terms), ...terms(tip.speaker ?? "")]);
  const fresh = threads.filter((thread) => !thread.terms.every((term) => known.has(term)));
  const cues = threads.filter((thread) => thread.terms.some((term) => wanted.has(term)));
  const rated = fresh.map((thread) => {
    const distances = cues.flatMap((cue) => (cue.quote === thread.quote ? Math.abs(cue.start - thread.start) : []));
    const near = 1 / (1 + Math.min(...distances) / 40);
    const bearing = [...wanted].filter((term) => thread.beside.has(term)).length / wanted.size;
    const { governed, qualifies } = standingOf(thread.quote, thread);
    return {
      thread,
      near,
      bearing,
      governed,
      qualifies,
      worth:
        Number(governed) / 2 -
        Number(qualifies) +
        2 * Number(thread.named) +
        Number(thread === threads.at(-1)) / 2 +
        near +
        bearing -
        thread.sentence / 50,
    };
  });
  const best = rated.sort((a, b) => b.worth - a.worth);
  return best
    .filter(({ thread }, place) => best.findIndex((other) => other.thread.key === thread.key) === place)
    .slice(0, THREADS);
}

/** Whether the value that a record ends on has since been said otherwise. `known` are terms that cannot be that value. */
function isOutdated({ pool }: Ground, record: MemoryRecord, known: readonly string[]): boolean {
  const last = outlineOf(record).threads.at(-1);
  return last !== undefined && !last.terms.every((term) => known.includes(term)) && isRestated(record, last, pool);
}

export interface Option<Name extends string> {
  record: MemoryRecord;
  thread?: Thread;
  signals: Signals<Name>;
}

/** Each record of the first search, as the start of a trail. */
export function starts(ground: Ground): Option<keyof typeof TRAIL_START>[] {
  const [covers, names, wanted] = [coverageIn(ground), namesAsked(ground), stillWanted(ground, [])];
  const holders = names.map((name) => ground.pool.filter((record) => speaksOf(record, name.terms) === "fully"));
  return ground.first.map((record, place) => {
    const { terms: held, opening } = outlineOf(record);
    const trail = { records: [record], through: [] };
    const [best] = threadsOf(ground, trail);
    const rarities = holders.map((holding) => (holding.includes(record) ? 1 / Math.sqrt(holding.length) : 0));
    const signals = {
      place: -Math.log1p(place),
      covers: covers(wanted, held),
      anchored: Math.max(0, ...rarities),
      aboutAnchor: names.some((name) => opening.includes(keyOf(name.terms.slice(0, 3)))),
      bringsName: best?.thread.named,
      near: best?.thread.named ? best.near : 0,
      outdated: isOutdated(ground, record, wanted),
      news: best?.thread.named && announcesChange(cuesIn(best.thread.quote)),
    };
    return { record, signals };
  });
}

/** Each record that shares a thread with the end of a trail. `found` is what the search from that end gave. */
export function steps(ground: Ground, trail: Trail, found: readonly MemoryRecord[]): Option<keyof typeof TRAIL_STEP>[] {
  const [covers, wanted] = [coverageIn(ground), stillWanted(ground, trail.records)];
  const others = ground.pool.filter((record) => !trail.records.includes(record));
  const tip = trail.records.at(-1) as MemoryRecord;
  const standing = (list: readonly MemoryRecord[], record: MemoryRecord) =>
    list.includes(record) ? 1 / Math.sqrt(1 + list.indexOf(record)) : 0;
  const [asked, tipTerms] = [terms(ground.query), [...outlineOf(tip).terms]];
  const speakers = new Set(ground.pool.map((record) => outlineOf(record).speaker));
  const met = asked.filter((term) => !wanted.includes(term));
  const anchors = namesAsked(ground).filter((name) => !speakers.has(keyOf(name.terms)) && speaksOf(tip, name.terms));
  const common = {
    bias: 1,
    spoken: tip.speaker !== undefined,
    describes: ground.described > 0,
    depth: trail.through.length,
    wanting: covers(wanted),
    hopsLeft: Math.max(-1, Math.min(2, ground.described - trail.through.length)),
  };
  return threadsOf(ground, trail).flatMap(({ thread, near, bearing, governed, qualifies }) => {
    const sharing = others.filter((record) => speaksOf(record, thread.terms));
    // What nearly every record has leads nowhere in particular, so only the best of its holders are weighed.
    const nearest = sharing.toSorted((a, b) => standing(found, b) - standing(found, a)).slice(0, HOLDERS);
    return nearest.map((record) => {
      const { terms: held, opening, speaker, threads, names } = outlineOf(record);
      const beside = threads.filter(({ key }) => key.includes(thread.key)).map((other) => covers(wanted, other.beside));
      const signals = {
        ...common,
        named: thread.named,
        speaker: speakers.has(thread.key),
        last: thread === outlineOf(tip).threads.at(-1),
        long: thread.terms.length > 1,
        near,
        bearing,
        governed,
        qualifies,
        coversOld: covers(met, held),
        oldAnchor: anchors.some((name) => speaksOf(record, name.terms)),
        firstSentence: thread.sentence === 0,
        few: 1 / Math.sqrt(outlineOf(tip).threads.length),
        tipIsAbout: outlineOf(tip).opening.startsWith(thread.key),
        crowd: Math.log(sharing.length),
        briefly: speaksOf(record, thread.terms) === "briefly",
        sameName: names.has(thread.key),
        opens:
          threads.some(
            ({ key, start, sentence }) => key === thread.key && sentence === 0 && start === threads[0]?.start,
          ) ||
          (thread.terms.length > 1 && opening.startsWith(thread.key)),
        early: opening.includes(thread.key) || speaker === thread.key,
        covers: covers(wanted, held),
        coversShare: covers(wanted, held) / (common.wanting || 1),
        coversBeside: Math.max(0, ...beside),
        repeats: tipTerms.filter((term) => held.has(term)).length / tipTerms.length,
        found: standing(found, record),
        first: standing(ground.first, record),
        outdated: isOutdated(ground, record, [...asked, ...thread.terms]),
      };
      return { record, thread, signals };
    });
  });
}
