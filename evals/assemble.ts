import { compact } from "../core/fields.js";
import { addCost, noCost } from "./cost.js";
import { type Dataset, questionsOf } from "./datasets/dataset.js";
import { gradeOf } from "./grades.js";
import type { Contender } from "./matrix.js";
import type { Cell, Evaluation, Run, Settings } from "./results.js";
import { ingestionKey, type Job } from "./runner.js";
import { score } from "./scores.js";
import { summarise } from "./summary.js";

/** The ids of the turns that a reader of the results will want to see, by conversation. */
function mentioned(questions: Evaluation["questions"], cells: Pick<Cell, "runs">[]): Map<string, Set<string>> {
  const ids = new Map<string, Set<string>>();
  questions.forEach(({ conversation, evidence }, index) => {
    const known = ids.get(conversation) ?? new Set();
    const results = cells.flatMap(({ runs }) => runs[index]?.result ?? []);
    for (const id of evidence) known.add(id);
    for (const { id } of results.flatMap((result) => [...result.evidence, ...result.citations])) known.add(id);
    ids.set(conversation, known);
  });
  return ids;
}

/** Scores finished runs and puts them in order. */
export function assemble(
  data: Dataset,
  settings: Settings,
  { conversations, journal }: Pick<Job, "conversations" | "journal">,
  finished: Map<Contender, Run[]>,
): Omit<Evaluation, "format" | "version" | "finished"> {
  const questions = conversations.flatMap(({ id, questions }) =>
    questions.map((one) => ({ ...one, conversation: id })),
  );
  const turnsOf = new Map(
    conversations.flatMap(({ turns, questions }) => questions.map(({ id }) => [id, turns] as const)),
  );
  const warnings = new Set<string>();

  const cells = [...finished].map(([{ name, controller, backend, store, retrieves }, unordered]) => {
    const byQuestion = new Map(unordered.map((run) => [run.question, run]));
    const rules = {
      ...data,
      retrieves,
      cites: backend !== undefined,
      judged: settings.judge !== undefined,
      turnsBehindBlock: name === "context" ? ({ id }: { id: string }) => turnsOf.get(id) ?? [] : undefined,
    };
    const runs = questions.flatMap((question) => {
      const run = byQuestion.get(question.id);
      if (!run) return [];
      const graded = compact({ ...run, grade: gradeOf(run, question, rules) });
      return { ...graded, scores: score(graded, question, rules) };
    });
    const ingestion = noCost();
    for (const conversation of conversations) {
      const entry = journal.get(ingestionKey(store, conversation));
      addCost(ingestion, entry?.cost ?? {});
      for (const warning of entry && "warnings" in entry ? entry.warnings : []) warnings.add(warning);
    }
    const unjudged = runs.flatMap(({ verdict }) => (verdict && verdict.correct === undefined ? verdict.reason : []));
    if (unjudged.length > 0) {
      warnings.add(
        `${name}: accuracy leaves out ${unjudged.length} answer(s) that the judge failed on. ${unjudged[0]}`,
      );
    }
    return compact({ name, controller, backend, ingestion, runs });
  });

  const runs = cells.map((cell) => cell.runs);
  const rows = summarise(questions, runs, data, settings.seed);
  const shown = mentioned(questions, cells);
  return {
    data: { name: data.name, hash: data.hash, questions: questionsOf(data).length },
    settings,
    baseline: cells[0]?.name ?? "",
    cells: cells.map(({ runs, ...cell }, index) => ({ ...cell, rows: rows[index] ?? [], runs })),
    questions,
    conversations: conversations.map(({ id, turns }) => ({
      id,
      turns: turns.filter((turn) => shown.get(id)?.has(turn.id)),
    })),
    warnings: [...warnings],
  };
}
