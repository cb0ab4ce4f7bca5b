import { z } from "zod";
import { compact } from "../../core/fields.js";
import { contentId } from "../../core/turn.js";
import type { Contents, Question } from "./dataset.js";
import { dayAfter, Label, UNDATED } from "./fields.js";
import { type Item, parseEach } from "./files.js";

interface Paragraph {
  title: string;
  text: string;
  supports: boolean;
}

type Entry = Pick<Question, "id" | "type" | "text" | "answer" | "aliases"> & { paragraphs: Paragraph[] };

/** Titles repeat, so a paragraph is known by its whole text. */
function toTurn(paragraph: Paragraph) {
  const text = `${paragraph.title}: ${paragraph.text.trim()}`;
  const id = contentId(text);
  return { id, text, at: UNDATED, session: id };
}

/** One memory of every question's paragraphs. They are in order of id, so that neighbours give no chain away. */
function pooled(name: string, entries: Entry[]): Contents {
  const distinct = new Map(entries.flatMap(({ paragraphs }) => paragraphs.map(toTurn)).map((turn) => [turn.id, turn]));
  const turns = [...distinct.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  const now = dayAfter(turns);
  const questions = entries.map(({ paragraphs, ...question }) => {
    const gold = paragraphs.filter(({ supports }) => supports).map((paragraph) => toTurn(paragraph).id);
    return compact({ ...question, now, evidence: [...new Set(gold)], unanswerable: false });
  });
  return { name, conversations: [{ id: "pool", turns, questions }], scoresChains: true };
}

const MusiqueEntry = z
  .object({
    id: z.string(),
    question: z.string(),
    answer: Label,
    answer_aliases: z.array(Label).default([]),
    answerable: z
      .literal(true, {
        error: "must be true: use MuSiQue-Ans, since pooling gives the others their missing paragraph.",
      })
      .optional(),
    paragraphs: z.array(z.object({ title: z.string(), paragraph_text: z.string(), is_supporting: z.boolean() })),
  })
  .transform(
    ({ id, question, answer, answer_aliases, paragraphs }): Entry => ({
      id,
      type: id.match(/^\d+hop/)?.[0] ?? "multi-hop",
      text: question,
      answer,
      aliases: answer_aliases.length > 0 ? answer_aliases : undefined,
      paragraphs: paragraphs.map((one) => ({
        title: one.title,
        text: one.paragraph_text,
        supports: one.is_supporting,
      })),
    }),
  );

const HotpotEntry = z
  .object({
    _id: z.string(),
    type: z.string().default("multi-hop"),
    question: z.string(),
    answer: Label,
    supporting_facts: z.array(z.tuple([z.string(), z.number()])),
    context: z.array(z.tuple([z.string(), z.array(z.string())])),
  })
  .transform(
    ({ _id, type, question, answer, supporting_facts, context }): Entry => ({
      id: _id,
      type,
      text: question,
      answer,
      paragraphs: context.map(([title, sentences]) => ({
        title,
        // Each sentence brings its own leading space.
        text: sentences.join(""),
        supports: supporting_facts.some(([supporting]) => supporting === title),
      })),
    }),
  );

export const readMusique = (items: Item[]): Contents => pooled("MuSiQue", parseEach(MusiqueEntry, items));

export const readHotpotQa = (items: Item[]): Contents => pooled("HotpotQA", parseEach(HotpotEntry, items));
