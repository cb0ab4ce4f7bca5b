import { z } from "zod";
import { sourcesOf } from "../../../core/derive.js";
import { interleave } from "../../../core/ranking/fuse.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { citedTurns, numbered, showNumbered, Written, withNumbers } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import { fitting, gistOf, type Note, type Notebook, type Paragraph, tokensOf } from "./notes.js";

const showEntry = (note: Note) => ({ title: note.title, begins: gistOf(note) });
const showParagraph = ({ note, body, byHand }: Paragraph) => ({ note, text: body, byHand: byHand || undefined });

const chooseNotes = judgment({
  name: "choose_notes",
  input: z.custom<{ anchor: string; index: Note[] }>(),
  output: z.object({ notes: z.array(z.int()) }),
  prompt: `From this index, give the numbers of the notes that could constrain, explain or contradict the text, best first. Think of what the text takes for granted, as well as what it names. Links from the notes that you choose will be followed for you.`,
  show: ({ anchor, index }) => ({ index: withNumbers(index.map(showEntry)), text: anchor }),
  check: ({ notes }, { index }) => strayNumbers(notes, index.length, "note"),
});

const Found = z.array(z.object({ text: Written, from: z.array(z.int()).min(1) }));

const findConstraints = judgment({
  name: "find_constraints",
  input: z.custom<{ anchor: string; paragraphs: Paragraph[]; turns: MemoryRecord[] }>(),
  output: z.object({ conflicts: Found, constraints: Found }),
  prompt: `Check a text against notes, and against the conversation turns that they were written from.
- "conflicts" are the ways in which the text, or doing what it says, goes against them. Something that they do not mention is no conflict.
- "constraints" are the other things in them that whoever acts on the text must respect. Leave out what has no bearing on it.
Give each in one sentence that can be understood alone, with "from" the numbers of the paragraphs and turns that show it. Either list may be empty. The notes say how things now stand where a turn differs, and a paragraph marked "byHand" is a person's own correction.`,
  show: ({ anchor, paragraphs, turns }) => ({
    notes: withNumbers(paragraphs.map(showParagraph)),
    turns: showNumbered(turns, paragraphs.length + 1),
    text: anchor,
  }),
  check: ({ conflicts, constraints }, { paragraphs, turns }) =>
    [...conflicts, ...constraints].flatMap(({ from }) =>
      strayNumbers(from, paragraphs.length + turns.length, "paragraph or turn"),
    ),
});

const Findings = z.array(z.object({ text: z.string(), sources: z.array(z.string()) }));

export const Checked = z.object({
  conflicts: Findings,
  constraints: Findings,
});

export interface Check extends z.infer<typeof Checked> {
  /** What was read, in order: the index (level 0), notes by title (1) and turns by id (2), each with what led to it. */
  route: { level: 0 | 1 | 2; name: string; via?: string }[];
}

export const HOPS = 3;
/** The share of the context that notes may take, so that some is left for their turns. */
const NOTES = 0.7;

/** The notes that the model picks from the index. An index that is too long keeps the notes that a search favours. */
export async function choose(view: View, book: Notebook, ranked: Paragraph[], anchor: string, tokens: number) {
  const index = fitting(book.notesOf(ranked), tokens, showEntry);
  return index.length === 0 ? [] : numbered(index, (await view.judge(chooseNotes, { anchor, index })).notes);
}

/** Goes from the index to notes, along their links, and down to their turns. No prompt holds over `tokens` of memory. */
export async function checkText(view: View, book: Notebook, anchor: string, tokens: number): Promise<Check> {
  const ranked = await book.ranked(view, [anchor]);
  const reached = book.around(await choose(view, book, ranked, anchor, tokens), HOPS);
  // Notes take turns to give their best paragraph, so that a long one cannot crowd out those that it links to.
  const lists = [...reached.keys()].map((note) => {
    const own = new Set(note.paragraphs);
    return ranked.filter((paragraph) => own.has(paragraph));
  });
  const paragraphs = fitting(interleave(lists), tokens * NOTES, showParagraph);
  const records = paragraphs.map(({ record }) => record);
  const left = tokens - tokensOf(withNumbers(paragraphs.map(showParagraph)));
  const turns = fitting(await view.get(sourcesOf(records)), left, (turn) => showNumbered([turn]));

  const route: Check["route"] = [{ level: 0, name: "index" }];
  for (const note of book.notesOf(paragraphs)) {
    route.push({ level: 1, name: note.title, via: reached.get(note)?.title ?? "index" });
  }
  for (const { id } of turns) {
    route.push({ level: 2, name: id, via: paragraphs.find(({ record }) => record.sources.includes(id))?.note });
  }
  if (paragraphs.length === 0) return { conflicts: [], constraints: [], route };

  const { conflicts, constraints } = await view.judge(findConstraints, { anchor, paragraphs, turns });
  const traced = (found: typeof conflicts) =>
    found.map(({ text, from }) => ({ text, sources: sourcesOf(citedTurns(text, from, [...records, ...turns])) }));
  return { conflicts: traced(conflicts), constraints: traced(constraints), route };
}
