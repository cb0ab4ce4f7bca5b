import { z } from "zod";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { checkStated, Stated } from "../parts/facts.js";
import { supersede } from "../parts/links.js";
import { lenderOf, nameKey } from "../parts/names.js";
import { chunks } from "../parts/records.js";
import { citedTurns, DATES_RULE, numbered, showNumbered } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { fitting, linksIn, Notebook, type Paragraph, paragraphDraft, Title } from "./notes.js";

const reviseNotes = judgment({
  name: "revise_notes",
  input: z.custom<{ titles: string[]; known: Paragraph[]; turns: readonly MemoryRecord[] }>(),
  output: z.object({ paragraphs: z.array(Stated.extend({ note: Title, replaces: z.array(z.int()) })) }),
  prompt: `You keep short topic notes on a conversation, against which later statements and plans will be checked. The turns themselves are kept, so do not retell them. Write down what constrains the future: standing facts, rules, commitments and decisions, and the causes from which other things follow. Give the paragraphs that these turns add; an empty list is a fine reply.
- "note" is the title of the paragraph's note. Use a listed title where one fits, or else a new one of a few words that names one person's subject.
- "text" is one to three sentences, understandable alone, with names instead of pronouns. State only what was said. ${DATES_RULE}
- Where one note's subject causes, needs or rules out another's, say so and link to the other as [[Its title]]. Link for no other reason, and only to a title that is listed or that you use.
- "replaces" holds the numbers of known paragraphs that these turns make untrue. The text then keeps whatever still holds of them. Write nothing that a known paragraph already says.
- "turns" holds the numbers of the turns that the paragraph is taken from.`,
  show: ({ titles, known, turns }) => ({
    titles,
    known: known.map(({ note, body }, index) => ({ n: index + 1, note, text: body })),
    turns: showNumbered(turns),
  }),
  check: ({ paragraphs }, { known, turns }) => [
    ...checkStated(paragraphs, turns),
    ...paragraphs.flatMap(({ replaces }) => strayNumbers(replaces, known.length, "known paragraph")),
  ],
});

/** Adds to the notes, and revises them. The model sees as much of them as `tokens` holds, the most relevant first. */
export async function writeNotes(work: Work, turns: readonly MemoryRecord[], tokens: number): Promise<void> {
  const book = await Notebook.read(work);
  const fit = (all: readonly Paragraph[]) => fitting(all, tokens * 0.6, ({ note, body }) => ({ note, text: body }));
  const isSmall = fit(book.paragraphs).length === book.paragraphs.length;
  const texts = chunks(turns, 6).map((passage) => passage.map(({ text }) => text).join("\n"));
  const ranked = isSmall ? book.paragraphs : await book.ranked(work, texts);
  const known = fit(ranked);
  const titles = fitting(book.notesOf(ranked), tokens * 0.15, ({ title }) => title).map(({ title }) => title);
  const { paragraphs } = await work.judge(reviseNotes, { titles, known, turns });

  const named = book.paragraphs.map(({ note, record }) => ({ name: note, record }));
  for (const { note: given, text, turns: numbers, replaces } of paragraphs) {
    const note = book.get(given);
    if (note?.paragraphs.some(({ body }) => nameKey(body) === nameKey(text))) continue;
    const title = note?.title ?? given;
    const cited = citedTurns(text.replace(/\[\[.*?\]\]/g, ""), numbers, turns);
    const replaced = numbered(known, replaces).map(({ record }) => record);
    const lenders = [title, ...linksIn(text)].flatMap((name) => lenderOf(name, cited, named));
    const record = work.put(paragraphDraft(title, text, [...cited, ...replaced, ...lenders]));
    for (const old of replaced) supersede(work, old, record);
    named.push({ name: title, record });
  }
}
