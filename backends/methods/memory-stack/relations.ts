import type { Draft } from "../../../core/derive.js";
import { withoutNegation } from "../../../core/english/change.js";
import { shareOf, termOverlap } from "../../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import { DAY_MS } from "../../../core/time/day.js";
import { link, SUPERSEDES, supersede } from "../parts/links.js";
import { inOrderSaid } from "../parts/pairs.js";
import { timeOf } from "../parts/turns.js";
import type { Near } from "../parts/view.js";
import type { Work } from "../parts/work.js";
import { SLOT, withKnownSlot } from "./facts.js";

export const FOLLOWS = "follows";

export interface Thresholds {
  /** The cosine from which two facts are linked as related. Default: 0.7. */
  related: number;
  /** The cosine from which they are linked as being on one topic. Default: 0.75. */
  sameTopic: number;
}

const NEIGHBOURS = 10;
const ELABORATION = { share: 0.5, confidence: 0.8 };
const SUPERSESSION = { least: 0.75, most: 0.95, days: 60 };

/** A date is three terms, which would make any two short facts of one day look alike. */
const undated = ({ text, happened = [] }: Draft) =>
  happened.reduce((left, { phrase }) => left.replace(phrase, ""), text);

/** The share of one text's key terms that another holds. */
function coverage(text: string, by: string): number {
  const [wanted, held] = [[...new Set(terms(text))], new Set(terms(by))];
  return shareOf(wanted, held);
}

/** "Ana eats meat" and "Ana no longer eats meat": the same terms, and a negation in only one. */
export function negates(a: string, b: string): boolean {
  const [left, right] = [withoutNegation(a), withoutNegation(b)];
  return (left === a) !== (right === b) && coverage(left, right) === 1 && coverage(right, left) === 1;
}

/** "Brightwater" and "Brightwater Labs" are one value. */
function differs(a: MemoryRecord, b: MemoryRecord): boolean {
  const [left, right] = [words(String(a.payload?.value)), words(String(b.payload?.value))];
  return !left.every((word) => right.includes(word)) && !right.every((word) => left.includes(word));
}

/** The longer the gap, the surer that this is a change and not a slip. */
function retire(work: Work, older: MemoryRecord, newer: MemoryRecord): void {
  const { least, most, days } = SUPERSESSION;
  const gap = Math.min(1, (timeOf(newer) - timeOf(older)) / DAY_MS / days);
  link(work, supersede(work, older, newer), SUPERSEDES, older, least + (most - least) * gap);
}

/** Each value of an attribute gives way to the next that differs, in the order said and not the order stored. */
async function orderValues(work: Work, slot: string): Promise<void> {
  const values = await work.scan({ kind: "fact", tags: slot, status: ["active", "superseded"] });
  for (const [index, older] of values.entries()) {
    const isNext = (later: MemoryRecord) =>
      differs(older, later) && !later.sources.some((id) => older.sources.includes(id));
    const newer = values.slice(index + 1).find(isNext);
    if (newer && older.successor !== newer.id) retire(work, older, newer);
  }
}

function relate(work: Work, fact: MemoryRecord, near: Near, { sameTopic }: Thresholds): void {
  link(work, fact, near.similarity >= sameTopic ? "same_topic" : "related_to", near, near.similarity);
  if (negates(fact.text, near.text)) {
    retire(work, ...inOrderSaid(fact, near));
  } else if (fact.text.length > near.text.length && coverage(near.text, fact.text) > ELABORATION.share) {
    link(work, fact, "elaborates", near, ELABORATION.confidence);
  }
}

/** Stages facts with their relations to earlier ones. No model is called. */
export async function linkFacts(work: Work, drafts: readonly Draft[], thresholds: Thresholds): Promise<void> {
  const [first] = drafts;
  if (!first) return;
  const { related } = thresholds;
  const stored = await Promise.all(drafts.map(({ text }) => work.nearest(text, { kind: "fact" }, NEIGHBOURS, related)));
  const session = first.session === undefined ? [] : await work.scan({ kind: "fact", session: first.session });
  const before = session.findLast(({ at = "" }) => at <= (first.at ?? ""));

  const facts: MemoryRecord[] = [];
  for (const [index, draft] of drafts.entries()) {
    const fact = work.put(withKnownSlot(draft, stored[index] ?? []));
    const previous = facts.at(-1) ?? before;
    if (previous) link(work, fact, FOLLOWS, previous, 1);
    // Facts of this unit have no vectors yet.
    const siblings = facts.map((other) => ({ ...other, similarity: termOverlap(undated(fact), undated(other)) }));
    for (const near of [...(stored[index] ?? []), ...siblings]) {
      if (near.similarity >= related) relate(work, fact, near, thresholds);
    }
    facts.push(fact);
  }
  const slots = new Set(facts.flatMap(({ tags = [] }) => tags.filter((tag) => tag.startsWith(SLOT))));
  for (const slot of slots) await orderValues(work, slot);
}
