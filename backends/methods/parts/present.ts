/** Lists and documents as they now stand, for methods that keep them entry by entry. */
import { accountAsked } from "../../../core/english/account/request.js";
import { withListTitles } from "../../../core/english/lists.js";
import { isAssistant } from "../../../core/english/people.js";
import { wordingOf } from "../../../core/english/question.js";
import { shareOf, termOverlap } from "../../../core/ranking/overlap.js";
import { idsOf, type MemoryRecord, speakersOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { estimateTokens } from "../../../core/usage.js";
import { inTurn } from "./guided.js";
import type { Search } from "./search.js";
import { contentWords } from "./turns.js";
import { isUpToDate, workedOut } from "./worked-out.js";

/** A list or a document that a search came upon, with its records that the search found, best first. */
export interface Candidate {
  name: string;
  hits: MemoryRecord[];
}

export interface State {
  name: string;
  /** In the order shown. An entry is left out only after all those of a higher `need`. */
  entries: { line: string; record: MemoryRecord; need: number }[];
  /** Whether `entries` is all that it holds. */
  isWhole: boolean;
  /** Other records that it rests on, such as those of removals. */
  from: MemoryRecord[];
  /** The turns that told of an entry which has since been changed or removed, or that asked for that. */
  overtaken: string[];
}

/** The share of the other places that single entries take. The state has most of them already. */
export const ENTRY_SHARE = 0.25;
/** Leaves room for other records in `recallContext`'s default block. */
const STATE_TOKENS = 900;
export const MOST_STATES = 2;
/** With the default embedder, a question about a list or its entries scores above this with one of them. */
const RELATED = 0.35;
/** A query names something if half of the name is in the query, or half of the query in the name. */
const NAMED = 0.5;
/** A second name is taken only if it is nearly as like the query as the first. */
const NEARLY = 0.8;
/** An assistant's turn this soon after another may repeat it. */
const ECHO_REACH = 3;

/** The one or two that a query names, or else the one that holds its best match. */
export function askedAbout<Item extends Candidate>(query: string, candidates: readonly Item[]) {
  const speakers = speakersOf(candidates.flatMap(({ hits }) => hits));
  const subject = (text: string) => contentWords(text, speakers).join(" ");
  const [asked, titled] = [terms(subject(query)), withListTitles(query)];
  const named = candidates
    .map((item) => ({
      item,
      own: terms(subject(item.name)),
      likeness: termOverlap(subject(titled), subject(item.name)) + termOverlap(titled, item.name),
    }))
    .filter(({ own }) => Math.max(shareOf(own, terms(titled)), shareOf(asked, own)) >= NAMED)
    .sort((a, b) => b.likeness - a.likeness);
  const likeliest = named.filter(({ likeness }) => likeness >= NEARLY * (named[0]?.likeness ?? 0));
  if (likeliest.length > 0) return { chosen: likeliest.slice(0, MOST_STATES).map(({ item }) => item), isNamed: true };
  const isRelated = ({ hits }: Item) => hits.some(({ similarity = RELATED }) => similarity >= RELATED);
  return { chosen: candidates.slice(0, 1).filter(isRelated), isNamed: false };
}

function written({ name, entries, isWhole, from }: State) {
  let room = STATE_TOKENS;
  const kept = new Set(
    entries
      .toSorted((a, b) => b.need - a.need)
      .filter(({ line }) => {
        room -= estimateTokens(line) + 1;
        return room >= 0;
      }),
  );
  const shown = entries.filter((entry) => kept.has(entry));
  const heading =
    isWhole && shown.length === entries.length
      ? `${name}, as it now stands after every change, holds ${shown.length > 0 ? "exactly this:" : "nothing."}`
      : `Part of ${name}, as it now stands after every change:`;
  return {
    text: [heading, ...shown.map(({ line }) => line)].join("\n"),
    from: [...shown.map(({ record }) => record), ...from],
  };
}

/** Each state as one record of this kind, if the caller's filter admits it. `found` is what else the search gives. */
export async function stateRecords(
  search: Search,
  kind: string,
  states: readonly State[],
  found: readonly MemoryRecord[],
) {
  const texts = states.map(written);
  const from = texts.flatMap(({ from }) => from);
  const upToDate = states.length > 0 && (await isUpToDate(search, found, from));
  return search.finish(texts.map((text) => workedOut(search, kind, text, { found, upToDate })));
}

function looksBack(query: string): boolean {
  const { tense, value, ofAssistant, form } = wordingOf(query);
  const asksOfThen = tense === "past" || tense === "perfect" || value === "earlier" || form === "reason";
  return asksOfThen || ofAssistant || accountAsked(query) !== undefined;
}

/**
 * The states, and then the other records found. A query that names a list or a document and asks of the present gets
 * nothing that told of what has since been changed or taken out, since the state has what came of it.
 */
export async function withStates(
  search: Search,
  kind: string,
  { states, isNamed }: { states: readonly State[]; isNamed: boolean },
  found: readonly MemoryRecord[],
): Promise<MemoryRecord[]> {
  const records = await stateRecords(search, kind, states, found);
  if (records.length === 0) return [...found];
  if (!isNamed) return inTurn(records, found);

  const overtaken = looksBack(search.query) ? [] : await search.get(states.flatMap(({ overtaken }) => overtaken));
  const echoes = ({ speaker, session, sequence = Number.NaN }: MemoryRecord, turn: MemoryRecord) => {
    const distance = sequence - (turn.sequence ?? Number.NaN);
    return isAssistant(speaker) && session === turn.session && distance > 0 && distance <= ECHO_REACH;
  };
  const removals = new Set(overtaken.length > 0 ? idsOf(states.flatMap(({ from }) => from)) : []);
  const isOvertaken = (record: MemoryRecord) =>
    removals.has(record.id) || overtaken.some((turn) => turn.id === record.id || echoes(record, turn));
  return inTurn(
    records,
    found.filter((record) => !isOvertaken(record)),
  );
}
