import { join } from "node:path";
import { z } from "zod";
import { compact, toIso } from "../../core/fields.js";
import type { Contents } from "./dataset.js";
import { dayAfter, Label, UNDATED } from "./fields.js";
import { parseEach, readItems } from "./files.js";

const BETWEEN_FACTS_MS = 60_000;

const Fact = z.object({ id: z.int(), text: z.string() });
const Asked = z.object({
  id: Label,
  type: z.enum(["sh", "mh"]),
  question: z.string(),
  answers: z.tuple([Label], Label),
  gold: z.array(Label).default([]),
});

/** A fact with a larger id was learnt later, and replaces any earlier one that conflicts with it. */
export async function readFactConsolidation(folder: string): Promise<Contents> {
  const turns = parseEach(Fact, await readItems(join(folder, "facts.jsonl")))
    .sort((a, b) => a.id - b.id)
    .map(({ id, text }, index) => ({
      id: String(id),
      text,
      at: toIso(Date.parse(UNDATED) + index * BETWEEN_FACTS_MS),
    }));
  const now = dayAfter(turns);
  const questions = parseEach(Asked, await readItems(join(folder, "questions.jsonl"))).map(
    ({ id, type, question, answers: [answer, ...others], gold }) => {
      const aliases = others.length > 0 ? others : undefined;
      return compact({ id, type, text: question, now, answer, aliases, evidence: gold, unanswerable: false });
    },
  );
  const conversations = [{ id: "facts", turns, questions }];
  return { name: "FactConsolidation", conversations, scoresChains: true, scoresLead: true };
}
