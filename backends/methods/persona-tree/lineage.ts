/*
 * A revision rests on every turn that made its leaf, so that forgetting one of them replays the rest. That list would grow
 * for ever, and each write checks all of it. So a leaf that has changed often lets go of the turns that no sentence draws on.
 */
import { sentences } from "../../../core/english/sentences.js";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import type { Revision } from "../parts/tree.js";
import { borrowedIn } from "../parts/turns.js";
import type { Leaf } from "./profile.js";

/** A leaf lets go once this many of its turns are of no more use. */
const MOST_IDLE = 8;

interface Change {
  head?: Revision<Leaf>;
  by: readonly MemoryRecord[];
  path: string;
  /** The leaves that the model was shown, from any of which it may have taken a name. */
  leaves: readonly Revision<Leaf>[];
  /** The model wrote the whole value, so a new sentence may reword an old one. */
  rewrites: boolean;
}

/** Appending may give the sentence before it a full stop. */
const sentencesIn = (value: string) => sentences(value).map(({ text }) => text.replace(/\.$/, ""));

function originsIn(head?: Revision<Leaf>): Map<string, string[]> {
  if (!head || head.removed) return new Map();
  const all = sentencesIn(head.value.value);
  const origins = head.value.origins?.length === all.length ? head.value.origins : [];
  return new Map(all.map((sentence, place) => [sentence, origins[place] ?? head.record.sources]));
}

/** What each sentence of a leaf's next value may draw on, and its `sources`, narrowed to that if it is time. */
export function lineageOf(value: string, { head, by, path, leaves, rewrites }: Change) {
  const known = originsIn(head);
  const all = sentencesIn(value);
  const said = new Set(terms([path.replaceAll("_", " "), ...by.map(({ text }) => text)].join(" ")));
  const dropped = [...known].flatMap(([sentence, turns]) => (all.includes(sentence) ? [] : turns));
  const mayReword = (sentence: string) => rewrites && !terms(sentence).every((term) => said.has(term));
  const lenders = [known, ...leaves.map(originsIn)].flatMap((origins) => [...origins]);
  const lent = (sentence: string) =>
    borrowedIn(sentence, by).flatMap((word) => lenders.find(([held]) => words(held).includes(word))?.[1] ?? []);
  const origins = all.map(
    (sentence) =>
      known.get(sentence) ?? [...new Set([...(mayReword(sentence) ? dropped : []), ...lent(sentence), ...idsOf(by)])],
  );
  const used = new Set([...origins.flat(), ...idsOf(by)]);
  const idle = head?.record.sources.filter((id) => !used.has(id)) ?? [];
  if (idle.length < MOST_IDLE) {
    return { origins, renewed: head?.value.renewed, sources: [...new Set([...(head?.record.sources ?? []), ...used])] };
  }
  return { origins, renewed: head?.turn.at, sources: [...used] };
}

/** Whether turns are from before a leaf let go. Their later changes would not be replayed, so they must not edit it. */
export const isSpent = ({ value: { renewed } }: Revision<Leaf>, by: readonly MemoryRecord[]): boolean =>
  renewed !== undefined && by.every(({ at }) => at !== undefined && at < renewed);
