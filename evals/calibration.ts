import { mean } from "./metrics.js";
import type { CalibrationBin, Run } from "./results.js";

const BINS = 5;

/** Stated confidence against how often answers were not wrong, in bins of equal width. Empty bins are left out. */
export function calibrationOf(runs: readonly Pick<Run, "result" | "grade">[]): CalibrationBin[] {
  const graded = runs.flatMap(({ result, grade }) =>
    grade && result?.confidence !== undefined ? { confidence: result.confidence, wrong: grade.wrong } : [],
  );
  return Array.from({ length: BINS }, (_, bin) => {
    const members = graded.filter(({ confidence }) => Math.min(BINS - 1, Math.floor(confidence * BINS)) === bin);
    return {
      from: bin / BINS,
      to: (bin + 1) / BINS,
      n: members.length,
      confidence: mean(members.map(({ confidence }) => confidence)),
      observed: mean(members.map(({ wrong }) => Number(!wrong))),
    };
  }).filter(({ n }) => n > 0);
}
