import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { factExtractor, Stated } from "../parts/facts.js";
import { link } from "../parts/links.js";
import { checkPair, closest, comparing } from "../parts/pairs.js";
import { Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";
import { keywordTag } from "./keywords.js";

export const CONTRADICTS = "contradicts";

const restate = factExtractor(
  "write_notes",
  Stated.extend({ keywords: z.array(Written) }),
  `- Write at most one fact for each turn, and put in it all that the turn tells. If it is unclear what a word refers to, do not guess.
- "keywords" holds 3 to 5 singular nouns or short noun phrases that the fact is about: first each name in it, in full, and then its subject matter. Leave out the speakers' names.`,
);

export async function writeNotes(turns: readonly MemoryRecord[], view: View): Promise<Draft[]> {
  return (await restate(turns, view)).map(({ draft, stated: { keywords } }) => ({
    ...draft,
    kind: "note",
    tags: keywords.flatMap(keywordTag),
  }));
}

/** The paper's thresholds. They are on a model's ratings, so no embedder changes them. */
const REDUNDANT = 0.7;
const COMPLEMENTARY = 0.5;

const Rating = z.number().min(0).max(1);
const Pair = z.object({
  n: z.int(),
  other: z.int(),
  redundancy: Rating,
  complementarity: Rating,
  conflict: z.boolean(),
  merged: z.string().nullable(),
});
type Pair = z.infer<typeof Pair>;

const merges = ({ redundancy, conflict }: Pair) => redundancy > REDUNDANT && !conflict;

const rateNotes = judgment({
  name: "rate_notes",
  ...comparing,
  output: z.object({ pairs: z.array(Pair) }),
  prompt: `Compare each fresh note "n" with the notes that have a lower number, "other". List only the pairs that conflict or that you rate above ${COMPLEMENTARY}, and at most three for each fresh note.
- "redundancy", from 0 to 1: how far both say the same thing. Two occasions of one kind are not the same thing.
- "complementarity", from 0 to 1: how far one explains, follows from or completes the other. Being about the same person is not enough.
- "conflict": both cannot be true at once.
- "merged": if redundancy is above ${REDUNDANT} and there is no conflict, one sentence with every detail and date of both. Otherwise null.`,
  check: ({ pairs }, shown) =>
    pairs.flatMap((pair) => [
      ...checkPair(pair, shown, "note"),
      ...(merges(pair) && !pair.merged?.trim() ? [`Notes ${pair.n} and ${pair.other} need a merged text.`] : []),
    ]),
});

const wordingsOf = ({ text, payload }: Draft) => z.array(z.string()).catch([text]).parse(payload?.wordings);

function merge(work: Work, into: MemoryRecord, draft: Draft, text: string): MemoryRecord {
  const tags = [...(into.tags ?? []), ...(draft.tags ?? [])];
  const payload = { wordings: [...new Set([...wordingsOf(into), draft.text])] };
  return work.put(derive("note", text, [into, draft], { id: into.id, links: into.links, tags, payload }));
}

/** Stages notes: each is merged into its most redundant neighbour if it has one, and linked to the others that matter. */
export async function mergeOrLink(work: Work, fresh: readonly Draft[]): Promise<MemoryRecord[]> {
  const known = closest(await Promise.all(fresh.map(({ text }) => work.find(text, { kind: "note" }, { k: 10 }))));
  const isAlone = fresh.length === 0 || known.length + fresh.length === 1;
  const { pairs } = isAlone ? { pairs: [] } : await work.judge(rateNotes, { known, fresh });

  const held = [...known];
  const shown = [...known, ...fresh];
  for (const draft of fresh) {
    const own = pairs.filter(({ n }) => n === held.length + 1).sort((a, b) => b.redundancy - a.redundancy);
    const best = own.find(merges);
    const twin = best && held[best.other - 1];
    let note: MemoryRecord;
    if (twin && best.merged) {
      const into = work.current(twin);
      // The model merged with the note as it was shown. If that has grown since, its text would undo the growth.
      const isCurrent = into.text === shown[best.other - 1]?.text;
      note = merge(work, into, draft, isCurrent ? best.merged : `${into.text} ${draft.text}`);
    } else note = work.put(draft);
    for (const { other, conflict, complementarity } of own) {
      const neighbour = held[other - 1];
      if (neighbour && conflict) note = link(work, note, CONTRADICTS, neighbour);
      else if (neighbour && complementarity > COMPLEMENTARY)
        note = link(work, note, "related", neighbour, complementarity);
    }
    held.push(note);
  }
  return held.slice(known.length).map((note) => work.current(note));
}
