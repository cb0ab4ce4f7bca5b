/** When a method supersedes a fact, the turn that told it still matches the question. This keeps it from winning. */
import { sourcesOf } from "../../../core/derive.js";
import { accountAsked } from "../../../core/english/account/request.js";
import { valueAsked } from "../../../core/english/change.js";
import { wordingOf } from "../../../core/english/question.js";
import { analyseSentence } from "../../../core/english/sentence.js";
import { statesPast } from "../../../core/english/tense.js";
import { valuesIn } from "../../../core/english/values.js";
import { matcher, visible } from "../../../core/filter.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import { chronologically, distinct, type MemoryRecord, speakersOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { withCosines } from "./match.js";
import { wording } from "./reconcile.js";
import type { SearchView } from "./search-view.js";
import { timesAsked } from "./times-asked.js";
import { contentWords } from "./turns.js";
import { DERIVED, type View } from "./view.js";

/** A turn whose cosine with the query beats its outdated fact's by this much was found for something else in it. */
const OTHER_MATTER = 0.15;
/** Successors that are followed, one after another. */
const MOST_CHANGES = 50;

/** A superseded fact, and what is in force in its place. */
interface Change {
  old: MemoryRecord;
  current: MemoryRecord;
  /** The terms that only the old one has. */
  retired: string[];
  /** The current fact and the last turn that told it, as far as the caller's filter admits them. */
  news: MemoryRecord[];
}

/** The record in force at the end of each one's line of successors. */
async function currentOf(view: View, records: readonly MemoryRecord[]) {
  const known = new Map(records.map((record) => [record.id, record]));
  let front = records;
  for (let step = 0; step < MOST_CHANGES && front.length > 0; step++) {
    front = await view.get(front.flatMap(({ successor }) => (successor && !known.has(successor) ? successor : [])));
    for (const record of front) known.set(record.id, record);
  }
  return (record: MemoryRecord) => {
    let last: MemoryRecord | undefined = record;
    for (let left = known.size; left > 0 && last?.status === "superseded"; left--)
      last = known.get(last.successor ?? "");
    return (last?.status ?? "active") === "active" ? last : undefined;
  };
}

/** A change that the caller's filter hides, as one that ends before it does, has not happened for this search. */
async function changesTo({ unfiltered, options }: SearchView, outdated: readonly MemoryRecord[]): Promise<Change[]> {
  const inForce = await currentOf(unfiltered, outdated);
  const pairs = outdated.flatMap((old) => [inForce(old) ?? []].flat().map((current) => ({ old, current })));
  const turns = (await unfiltered.get(sourcesOf(pairs.map(({ current }) => current)))).sort(chronologically);
  const admits = matcher(visible(options.filter));
  return pairs.flatMap(({ old, current }) => {
    const told = turns.findLast(({ id }) => current.sources.includes(id));
    const news = [current, ...(told ? [told] : [])].filter(admits);
    const kept = new Set(terms(current.text));
    return news.length > 0 ? { old, current, news, retired: terms(old.text).filter((term) => !kept.has(term)) } : [];
  });
}

/** Whether a record is the old fact, or says it. A turn that only lent the fact a name does not. */
function tells(record: MemoryRecord, { old, current, retired }: Change): boolean {
  const turns = old.sources.filter((id) => record.sources.includes(id) && !current.sources.includes(id));
  if (turns.length === 0 || (record.kind === old.kind && record.id !== old.id)) return false;
  if (record.id === old.id || (record.kind === "turn" && old.sources.length === 1)) return true;
  // An account of many turns that goes on to the change is not out of date.
  if (current.sources.some((id) => record.sources.includes(id))) return false;
  return terms(record.text).some((term) => retired.includes(term));
}

/** "Was born in Leeds" can only be corrected. "Works at Siemens" and "moved to Leeds" were true in their time. */
const wasOnceTrue = ({ old, current }: Change): boolean =>
  [old, current].some(({ text }) => !statesPast(text) || analyseSentence(text).begins);

/** Whether a query wants the old side of a change: it asks for the history, looks back, or names the old value. */
function wantsOld(search: SearchView, change: Change): boolean {
  const { query, options } = search;
  const { tense, form, value } = wordingOf(query);
  const asksOfThen = timesAsked(search).some(({ to }) => Date.parse(to) <= Date.parse(options.now ?? ""));
  // The "first" of "Ana's first car" is part of the fact.
  const asksOfEarlier = valueAsked(query) === "earlier" && valueAsked(change.current.text) !== "earlier";
  if (asksOfThen || asksOfEarlier || accountAsked(query)) return true;
  if (value === "current" || (form === "yes-no" && tense === "present")) return false;
  const asked = terms(query);
  const values = valuesIn(change.old.text).map(({ text }) =>
    terms(text).filter((term) => change.retired.includes(term)),
  );
  // A value that is no name or figure, as in "plays jazz", ends its sentence.
  const plain = change.retired.includes(terms(change.old.text).at(-1) ?? "") ? change.retired : [];
  const isNamed = [...values, plain].some((some) => some.length > 0 && some.every((term) => asked.includes(term)));
  return isNamed || ((tense === "past" || tense === "perfect") && wasOnceTrue(change));
}

/**
 * A ranking without what is out of date for this query. A record that was found for a superseded fact gives its place to
 * the fact in force, and to the other facts of its turn. One that was found for something else in it stays, and so does
 * all that a query about the past may want, with the fact in force beside it.
 */
export async function withoutOutdated(search: SearchView, ranked: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  const { query, unfiltered } = search;
  const outdated = await unfiltered.scan({ tags: DERIVED, status: "superseded", sources: sourcesOf(ranked) });
  const changes = (await changesTo(search, outdated)).filter((one) => ranked.some((record) => tells(record, one)));
  if (changes.length === 0) return [...ranked];

  const olds = changes.map(({ old }) => old);
  const beside = await unfiltered.scan({ kind: olds.map(({ kind }) => kind), sources: sourcesOf(olds) });
  const involved = ranked.filter((record) => changes.some((change) => tells(record, change)));
  const measured = await withCosines(search, distinct([...olds, ...beside, ...involved]));
  const cosines = new Map(measured.map(({ id, similarity }) => [id, similarity]));
  const closeness = ({ id, text }: MemoryRecord) => cosines.get(id) ?? termOverlap(query, text);
  const asked = [...new Set(terms(contentWords(query, speakersOf(ranked)).join(" ")))];

  function weigh(record: MemoryRecord, change: Change) {
    const { old, current } = change;
    const [said, stated] = [new Set(terms(record.text)), new Set(terms(old.text))];
    const held = asked.filter((term) => said.has(term));
    const inFact = held.filter((term) => stated.has(term)).length;
    const elsewhere = held.length - inFact;
    const others = beside.filter(
      ({ id, kind, sources }) =>
        kind === old.kind &&
        id !== current.id &&
        record.id !== old.id &&
        sources.some((one) => old.sources.includes(one)),
    );
    const isForOtherMatter =
      elsewhere > inFact ||
      others.some((other) => closeness(other) > closeness(old)) ||
      ((elsewhere > 0 || inFact === 0) && closeness(record) > closeness(old) + OTHER_MATTER);
    const stays = isForOtherMatter || wantsOld(search, change);
    const news = change.news.filter((one, place) => place === 0 || wording(one) !== wording(current));
    return { stays, news: isForOtherMatter && inFact === 0 ? [] : news, others };
  }

  const settled = ranked.flatMap((record) => {
    const verdicts = changes.filter((change) => tells(record, change)).map((change) => weigh(record, change));
    const news = verdicts.flatMap(({ news }) => news);
    // What stands in for a record is as relevant as it was, though it may share no word with the query.
    const inItsPlace = (one: MemoryRecord) => ({ ...one, similarity: record.similarity });
    if (verdicts.every(({ stays }) => stays)) return [record, ...news.map(inItsPlace)];
    return [...news.map(inItsPlace), ...verdicts.flatMap(({ others }) => others)];
  });
  const found = new Map(ranked.map((record) => [record.id, record]));
  return distinct(settled).map((record) => ({ ...record, ...found.get(record.id) }));
}
