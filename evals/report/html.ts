import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Result } from "../../core/result.js";
import { gradingNote } from "../grades.js";
import type { Evaluation } from "../results.js";
import { METRICS } from "../scores.js";

/** The browser's files are not compiled, so they are found from the package's root, here and from `dist/` alike. */
function asset(name: string): string {
  const root = dirname(createRequire(import.meta.url).resolve("recollect/package.json"));
  return readFileSync(join(root, "evals", "report", "page", name), "utf8").replaceAll("\r\n", "\n");
}

const allow = (source: string) => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

/** One file that needs no network and may use none. Data reaches it only as JSON, and is drawn only as text. */
function page(modules: string[], styles: string[], data: object): string {
  // Joined into one module, so their top-level names must differ.
  const script = modules.map((name) => asset(`${name}.js`).replace(/^import [^;]+;\n|^export /gm, "")).join("\n");
  const style = styles.map((name) => asset(`${name}.css`)).join("\n");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}">
<title>recollect</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

const MATRIX_MODULES = "dom run view chart heat-map plot risk calibration tables questions matrix-page".split(" ");

/** An evaluation as one self-contained HTML page. */
export function htmlReport(evaluation: Evaluation): string {
  // Steps' machine-readable details are most of the size, and the page does not show them.
  const cells = evaluation.cells.map((cell) => ({
    ...cell,
    runs: cell.runs.map(({ result, ...run }) => ({
      ...run,
      result: result && { ...result, trace: result.trace.map(({ detail: _, ...step }) => step) },
    })),
  }));
  const grading = gradingNote(cells.flatMap(({ runs }) => runs));
  return page(MATRIX_MODULES, ["base", "run", "matrix"], { ...evaluation, cells, grading, metrics: METRICS });
}

/** One answer, with its citations, evidence and trace, as a self-contained HTML page. */
export const htmlRun = (question: string, result: Result): string =>
  page(["dom", "run", "run-page"], ["base", "run"], { question, result });
