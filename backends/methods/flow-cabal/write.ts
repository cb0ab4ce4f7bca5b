import { z } from "zod";
import { derive } from "../../../core/derive.js";
import { interleave } from "../../../core/ranking/fuse.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import { chronologically, distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { checkStated, Stated } from "../parts/facts.js";
import { supersede } from "../parts/links.js";
import { lenderOf, nameKey } from "../parts/names.js";
import { closestTo, lastFitting, leadIn, scaledTo, shortlyBefore } from "../parts/nearby.js";
import { citedTurns, DATES_RULE, numbered, showNumbered, withNumbers } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import {
  BY,
  fitting,
  linksIn,
  Notebook,
  PARAGRAPH,
  type Paragraph,
  paragraphDraft,
  paragraphIndex,
  REMOVAL,
  Title,
  tokensOf,
  toParagraph,
} from "./notes.js";

interface Shown {
  titles: string[];
  known: Paragraph[];
  earlier: readonly MemoryRecord[];
  turns: readonly MemoryRecord[];
}

const showKnown = (known: readonly Paragraph[]) => withNumbers(known.map(({ note, body }) => ({ note, text: body })));

const reviseNotes = judgment({
  name: "revise_notes",
  input: z.custom<Shown>(),
  output: z.object({
    paragraphs: z.array(Stated.extend({ note: Title, replaces: z.array(z.int()) })),
    removed: z.preprocess((given) => given ?? [], z.array(z.object({ n: z.int(), turns: Stated.shape.turns }))),
  }),
  prompt: `You keep short topic notes on a conversation, against which later statements and plans will be checked. The turns themselves are kept, so do not retell them, and leave out general knowledge, passing opinions and single payments or readings. Write down what constrains the future: standing facts, rules, commitments and decisions, and the causes from which other things follow. The notes say only how things now stand. Give the paragraphs that these turns add, and those that they remove; empty lists are a fine reply. "earlier" turns only explain what the others refer to.
- "note" is the title of the paragraph's note. Use a listed title where one fits, or else a new one of a few words that names one person's subject.
- "text" is one to three sentences, understandable under that title, with names instead of pronouns. State only what was said. ${DATES_RULE}
- What a person has still to do, even if mentioned in passing, but not a mere hope, is one note with a paragraph for each task, and their appointments are another. A document that they draft is a note of its own, titled by its kind and subject, with a paragraph for each section that gives all of its content.
- Where one note's subject causes, needs or rules out another's, say so and link to the other as [[Its title]]. Link for no other reason, and only to a title that is listed or that you use.
- "replaces" holds the numbers of known paragraphs that these turns change or make untrue. The text then keeps whatever still holds of them, and does not mention what was taken out. Write nothing that a known paragraph already says.
- "removed" lists the known paragraphs of which nothing is left, such as a task that is finished or dropped.
- "turns" holds the numbers of the turns that the paragraph, or its removal, is taken from.`,
  show: ({ titles, known, earlier, turns }) => ({
    titles,
    known: showKnown(known),
    earlier: showNumbered(earlier),
    turns: showNumbered(turns, earlier.length + 1),
  }),
  check: ({ paragraphs, removed }, { known, earlier, turns }) => [
    ...checkStated(paragraphs, [...earlier, ...turns]),
    ...removed.flatMap((one) => strayNumbers(one.turns, earlier.length + turns.length, "turn")),
    ...strayNumbers(
      [...paragraphs.flatMap(({ replaces }) => replaces), ...removed.map(({ n }) => n)],
      known.length,
      "known paragraph",
    ),
  ],
});

/** Paragraphs that each way of looking may read, and how many of the closest notes are then read through. */
const READ = { paragraphs: 40, notes: 4 };
/** Two paragraphs from the same turns that share this much of their terms say the same. */
const REWORDED = 0.5;

/** Some of the paragraphs, the likeliest to be touched first: the closest, the rest of their notes, the latest, the oldest. */
async function paragraphsNear(work: Work, turns: readonly MemoryRecord[], earlier: readonly MemoryRecord[]) {
  const filter = { kind: PARAGRAPH };
  const oldest = await work.scan(filter, READ.paragraphs);
  if (oldest.length === 0) return [];
  const closest = await closestTo(work, [...earlier, ...turns], filter, scaledTo(turns, READ.paragraphs));
  const notes = new Notebook(closest.map(toParagraph)).notes.slice(0, scaledTo(turns, READ.notes));
  const within = await Promise.all(
    notes.map(({ title }) => paragraphIndex.find(work, [[BY.note(title)]], { limit: READ.paragraphs })),
  );
  const latest = await shortlyBefore(work, turns, filter, READ.paragraphs);
  return distinct([...interleave([closest, within.flat()]), ...latest, ...oldest]).map(toParagraph);
}

/** Adds to the notes, and revises them. The model sees as much of them as `tokens` holds, the most relevant first. */
export async function writeNotes(work: Work, turns: readonly MemoryRecord[], tokens: number): Promise<void> {
  await paragraphIndex.update(work);
  const before = await leadIn(work, turns);
  const near = await paragraphsNear(work, turns, before);
  const fitted = fitting(near, tokens * 0.75, ({ note, body }) => ({ note, text: body }));
  const inOrder = fitted.sort((a, b) => chronologically(a.record, b.record));
  const known = new Notebook(inOrder).notes.flatMap(({ paragraphs }) => paragraphs);
  const titles = fitting(new Notebook(near).notes, tokens * 0.15, ({ title }) => title).map(({ title }) => title);
  const earlier = lastFitting(before, tokens - tokensOf({ titles, known: showKnown(known), earlier: [] }));
  const { paragraphs, removed } = await work.judge(reviseNotes, { titles, known, earlier, turns });

  const said = [...earlier, ...turns];
  // The earlier turns have had their notes.
  const isNews = (stated: { turns: number[] }) => stated.turns.some((number) => number > earlier.length);
  for (const { n, turns: numbers } of removed.filter(isNews)) {
    const old = known[n - 1]?.record;
    if (!old || paragraphs.some(({ replaces }) => replaces.includes(n))) continue;
    supersede(work, old, work.put(derive(REMOVAL, `Removed: ${old.text}`, [old, ...numbered(said, numbers)])));
  }

  // Turns that are worked through again, after a forgetting, must not bring back what later ones took out.
  const overturned = (await work.scan({ kind: PARAGRAPH, status: "superseded", sources: idsOf(turns) })).map(
    toParagraph,
  );
  const isOverturned = (title: string, text: string, cited: readonly MemoryRecord[]) =>
    overturned.some(
      ({ note, body, record }) =>
        nameKey(note) === nameKey(title) &&
        termOverlap(body, text) >= REWORDED &&
        cited.every(({ id }) => record.sources.includes(id)),
    );
  const first = async (key: string[]) => (await paragraphIndex.find(work, [[key]], { limit: 1 })).map(toParagraph);
  for (const { note: given, text, turns: numbers, replaces } of paragraphs.filter(isNews)) {
    const replaced = numbered(known, replaces).map(({ record }) => record);
    const [same] = await first(BY.body(given, text));
    if (same) {
      for (const old of replaced) supersede(work, old, same.record);
      continue;
    }
    const opening = (await Promise.all([given, ...linksIn(text)].map((name) => first(BY.note(name))))).flat();
    const title = new Notebook(opening).get(given)?.title ?? given;
    const cited = citedTurns(text.replace(/\[\[.*?\]\]/g, ""), numbers, said);
    if (isOverturned(title, text, cited)) continue;
    const named = opening.map(({ note, record }) => ({ name: note, record }));
    const lenders = [title, ...linksIn(text)].flatMap((name) => lenderOf(name, cited, named));
    const record = work.put(paragraphDraft(title, text, [...cited, ...replaced, ...lenders]));
    for (const old of replaced) supersede(work, old, record);
  }
}
