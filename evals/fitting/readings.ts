import { answer } from "../../answer.js";
import { inMemory } from "../../backends/stores/in-memory.js";
import type { Asked } from "../../controllers/shared/asked.js";
import { composeAnswer } from "../../controllers/shared/compose.js";
import { noAnswer } from "../../controllers/shared/draft.js";
import { wantsGathering } from "../../controllers/shared/gather.js";
import type { MemoryRecord } from "../../core/record.js";
import { direct } from "../../graphs/direct.js";
import type { LocalModels, Reasoner } from "../../models/judgment.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import type { Conversation, Question } from "../datasets/dataset.js";
import { cachedEmbeddings } from "../embedding-cache.js";

/** What the reader is given for one question, with the labels that its answer is scored by. */
export interface Reading {
  set: string;
  fold: number;
  label: Question;
  asked: Asked;
  records: MemoryRecord[];
}

export const FOLDS = 5;

const embeddings = cachedEmbeddings(localEmbeddings());
const controllers = { plain: direct(), gathering: direct({ gather: true }) };

/** Runs retrieval for every question, and stops where reading would start. A conversation stays within one fold. */
export async function readingsOf(set: string, conversations: readonly Conversation[], models: LocalModels) {
  const ids = [...new Set(conversations.map(({ id }) => id))];
  const readings: Reading[] = [];
  for (const { id, turns, questions } of conversations) {
    const memory = inMemory({ embeddings });
    await memory.add(turns);
    for (const label of questions) {
      const { text, now = "", timeZone = "UTC" } = label;
      const asked = { question: text, history: [], clock: { now, timeZone } };
      const reading: Reading = { set, fold: ids.indexOf(id) % FOLDS, label, asked, records: [] };
      const model: Reasoner = {
        kind: "local",
        async judge(judgment, input) {
          if (judgment.name !== composeAnswer.name) return judgment.local?.(input, models) as never;
          reading.records = composeAnswer.input.parse(input).records;
          return { ...noAnswer(), calculation: null } as never;
        },
      };
      const controller = wantsGathering(asked) ? controllers.gathering : controllers.plain;
      await answer(text, memory, { controller, model, now, timeZone });
      readings.push(reading);
    }
  }
  return readings;
}
