import { answer } from "../../answer.js";
import { cachedEmbeddings } from "../../backends/stores/embedding-cache.js";
import { inMemory } from "../../backends/stores/in-memory.js";
import { selectEvidence } from "../../controllers/memory-t1/select.js";
import { Asked, Records } from "../../controllers/shared/asked.js";
import { composeAnswer } from "../../controllers/shared/compose.js";
import type { Reading } from "../../controllers/shared/reading/reading.js";
import type { LocalModels, Reasoner } from "../../models/judgment.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import type { Conversation, Question } from "../datasets/dataset.js";

/** What the reader is given for one question, with the labels that its answer is scored by. */
export interface Labelled extends Reading {
  set: string;
  fold: number;
  label: Question;
}

export const FOLDS = 5;

const embeddings = cachedEmbeddings(localEmbeddings());
const READERS = [composeAnswer.name, selectEvidence.name];
const Given = Asked.extend({ records: Records });

/** Runs `auto` for every question, and stops where reading would start. A conversation stays within one fold. */
export async function readingsOf(set: string, conversations: readonly Conversation[], models: LocalModels) {
  const ids = [...new Set(conversations.map(({ id }) => id))];
  const readings: Labelled[] = [];
  for (const { id, turns, questions } of conversations) {
    const memory = inMemory({ embeddings });
    await memory.add(turns);
    for (const label of questions) {
      const { text, now = "", timeZone = "UTC" } = label;
      let given: ReturnType<typeof Given.parse> = {
        question: text,
        history: [],
        clock: { now, timeZone },
        records: [],
      };
      const reached = new Error("The run has reached the reader.");
      const model: Reasoner = {
        kind: "local",
        async judge(judgment, input) {
          if (!READERS.includes(judgment.name)) return judgment.local?.(input, models) as never;
          given = Given.parse(input);
          throw reached;
        },
      };
      await answer(text, memory, { model, now, timeZone }).catch((error) => {
        if (error !== reached) throw error;
      });
      const { records, ...asked } = given;
      readings.push({ set, fold: ids.indexOf(id) % FOLDS, label, asked, records, models });
    }
  }
  return readings;
}
