import { compact } from "../core/fields.js";
import type { Question } from "./datasets/dataset.js";
import { leadsWith, statesNumber, tokenF1 } from "./metrics.js";
import type { Grade, Grader, Run } from "./results.js";

/** With nothing better to go by, an answer that overlaps its gold answer less than this is taken to be wrong. */
const LEAST_F1 = 0.2;

/** Completes "Wrong is decided by ...". */
const GRADERS: Record<Grader, string> = {
  judge: "the judge, as neither correct nor incomplete",
  exact: "the data set's own exact measure",
  f1: `token F1 under ${LEAST_F1}, a rough stand-in for a judge`,
};

export interface Grading {
  judged: boolean;
  scoresLead?: boolean;
}

/** What a run offered as its answer, if it offered one. */
export const saidIn = ({ result }: Pick<Run, "result">): string | undefined =>
  result?.status === "unknown" ? undefined : result?.text;

/** The measures of an answer that code can take, where they apply. Saying nothing earns 0. */
export function matchOf(said: string | undefined, question: Question, { scoresLead }: Grading) {
  const { answer, aliases = [], total } = question;
  const golds = answer === undefined ? [] : [answer, ...aliases];
  const best = (measure: (said: string, gold: string) => number | boolean) =>
    golds.length === 0
      ? undefined
      : Math.max(...golds.map((gold) => Number(said !== undefined && measure(said, gold))));
  const statesTotal = total === undefined ? undefined : Number(statesNumber(said ?? "", total));
  return compact({ f1: best(tokenF1), exact: scoresLead ? best(leadsWith) : statesTotal });
}

/** Whether an answer to an answerable question is wrong, by the best measure at hand. */
export function gradeOf(run: Run, question: Question, grading: Grading): Grade | undefined {
  const said = saidIn(run);
  if (said === undefined || question.unanswerable) return undefined;
  if (grading.judged) {
    const { correct, incomplete } = run.verdict ?? {};
    return correct === undefined ? undefined : { wrong: !correct && !incomplete, by: "judge" };
  }
  const { exact, f1 } = matchOf(said, question, grading);
  if (exact !== undefined) return { wrong: exact === 0, by: "exact" };
  return f1 === undefined ? undefined : { wrong: f1 < LEAST_F1, by: "f1" };
}

/** How these runs were graded, or nothing if none was. */
export function gradingNote(runs: readonly Pick<Run, "grade" | "scores">[]): string | undefined {
  const graders = [...new Set(runs.flatMap(({ grade }) => (grade ? GRADERS[grade.by] : [])))];
  if (graders.length === 0) return undefined;
  const answered = runs.filter(({ scores }) => scores.answered === 1);
  const graded = answered.filter(({ grade }) => grade).length;
  const part =
    graded < answered.length ? ` Only ${graded} of ${answered.length} answered results could be graded.` : "";
  return `Wrong is decided by ${graders.join(", or else by ")}.${part}`;
}
