import type { Result } from "../../core/result.js";
import { assemble } from "../../evals/assemble.js";
import { noCost } from "../../evals/cost.js";
import type { Dataset, Question } from "../../evals/datasets/dataset.js";
import { Journal } from "../../evals/journal.js";
import { contenders } from "../../evals/matrix.js";
import { Options } from "../../evals/options.js";
import type { Evaluation, Run } from "../../evals/results.js";

type Reply = Pick<Result, "text" | "status"> & Partial<Run["result"]> & { labels?: Partial<Question> };

const BLANK = { citations: [], evidence: [], gaps: [], trace: [], warnings: [], controller: "auto" };

/** The evaluation of one cell that gave these replies, each to a question whose answer is "red" unless it says. */
export function assembled(replies: Reply[], rules: Partial<Dataset> = {}): Evaluation {
  const asked = { type: "colour", text: "What colour?", answer: "red", evidence: ["a"], unanswerable: false };
  const questions = replies.map(({ labels }, index) => ({ ...asked, id: `q${index}`, ...labels }));
  const conversations = [{ id: "history", turns: [], questions }];
  const runs = replies.map(
    ({ labels: _, ...reply }, index): Run => ({
      question: `q${index}`,
      result: { ...BLANK, stopReason: "complete", ...reply },
      cost: noCost(),
      scores: {},
    }),
  );
  const cells = contenders(Options.parse({ data: "sample", baselines: [] }));
  const matrix = { controllers: ["auto"], backends: ["memory"], baselines: [] };
  const scored = assemble(
    { name: "Colours", hash: "0", conversations, ...rules },
    { ...matrix, model: "local", embeddings: "none", concurrency: 1, seed: 0 },
    { conversations, journal: new Journal() },
    new Map(cells.map((cell) => [cell, runs])),
  );
  return { format: 1, version: "0", finished: "2021-06-01T00:00:00.000Z", ...scored };
}
