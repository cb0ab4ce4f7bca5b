/** @import { Run, Verdict } from "../../results.js" */
/** @import { View } from "./view.js" */
import { counted, el } from "./dom.js";
import { part, recordView, runView } from "./run.js";
import { card, menu } from "./view.js";

export const PAGE_SIZE = 100;

/**
 * How well a run did on the chosen metric, from 0 to 1, or failing that whether it rightly said "unknown".
 * @type {(view: View, run?: Run) => number | undefined}
 */
function merit({ metric, report }, run) {
  const score = run?.scores[metric];
  if (run?.error !== undefined) return 0;
  if (score === undefined) return run?.scores.rightUnknown;
  return report.metrics[metric].better === "higher" ? score : 1 - score;
}

/** @param {number | undefined} value */
const badge = (value) =>
  value === undefined
    ? el("span.merit", {}, "–")
    : el(`span.merit.${value === 1 ? "better" : value === 0 ? "worse" : "partly"}`, {}, Math.round(100 * value));

/** @param {Verdict} verdict */
function ruling({ correct, incomplete }) {
  if (correct === undefined) return "The judge failed";
  return `Judged ${correct ? "right" : incomplete ? "incomplete" : "wrong"}`;
}

/** @type {(view: View, index: number) => Element} */
function detail(view, index) {
  const { questions, conversations, cells } = view.report;
  const question = questions[index];
  const run = view.cell.runs[index];
  if (!question || !run) return el("p.empty", {}, "No question matches.");
  const turns = new Map(conversations.find(({ id }) => id === question.conversation)?.turns.map((t) => [t.id, t]));
  const evidence = (run.result?.evidence ?? []).map((one) => (one.text === undefined && turns.get(one.id)) || one);
  const found = new Set(run.result?.evidence.flatMap(({ id, sources }) => sources ?? [id]));
  const missed = question.evidence
    .filter((id) => !found.has(id) && run.scores.recall5 !== undefined)
    .map((id) => recordView(turns.get(id) ?? { id }, "×", ["missed"]));
  const { verdict } = run;
  const expected = question.unanswerable ? "unknown" : (question.answer ?? question.total?.toLocaleString("en"));
  const checks = (question.rubric ?? []).map(({ text, expected }, number) => {
    const passed = verdict?.passed?.[number];
    return el(
      "li",
      {},
      badge(passed === undefined ? undefined : Number(passed)),
      " ",
      text,
      !expected && " (It must not.)",
    );
  });
  const tabs = cells.map((cell, number) =>
    el(
      "button",
      { id: `tab-${number}`, "aria-pressed": cell === view.cell, click: () => view.choose({ cell, question: index }) },
      badge(merit(view, cell.runs[index])),
      cell.name,
    ),
  );
  return el(
    "div.detail",
    {},
    el("div.byline", {}, el("span.tag", {}, question.type), el("code", {}, question.id), question.now?.slice(0, 10)),
    question.history?.map(({ speaker, text }) => el("div.note", {}, speaker && `${speaker}: `, text)),
    el("h3", { dir: "auto" }, question.text),
    expected && el("div.note", {}, "Expected: ", el("b", {}, expected)),
    el("div.tabs", {}, tabs),
    verdict && el("div.note", {}, el("b", {}, `${ruling(verdict)}. `), verdict.reason),
    part("Rubric", "ul.evidence.rubric", checks),
    part(`Gold turns not retrieved (${missed.length})`, "ol.evidence", missed),
    run.result
      ? runView({ ...run.result, evidence }, run.cost, question.evidence)
      : el("p.failure", {}, `Failed: ${run.error}`),
  );
}

/** @param {View} view */
export function questionBrowser(view) {
  const { report, cell, choose } = view;
  const types = cell.rows[view.row]?.types ?? [];
  const matching = report.questions
    .map((question, index) => ({ question, index, value: merit(view, cell.runs[index]) }))
    .filter(({ question }) => types.includes(question.type))
    .filter(({ question }) => `${question.text} ${question.id}`.toLowerCase().includes(view.search.toLowerCase()))
    .filter(({ value }) => !view.missesOnly || (value ?? 1) < 1);
  const chosen = (matching.find(({ index }) => index === view.question) ?? matching[0])?.index ?? -1;

  const items = matching
    .slice(0, view.listed)
    .map(({ question, index, value }) =>
      el(
        "button",
        { id: `question-${index}`, "aria-pressed": index === chosen, click: () => choose({ question: index }) },
        badge(value),
        el("span", { dir: "auto" }, question.text),
      ),
    );
  const more = el("button.more", { click: () => choose({ listed: view.listed + PAGE_SIZE }) }, "Show more");
  const search = el("input", {
    id: "search",
    type: "search",
    placeholder: "Search questions",
    "aria-label": "Search questions",
    value: view.search,
    input: ({ target }) => target instanceof HTMLInputElement && choose({ search: target.value }),
  });
  const which = menu("Show", ["All", "Misses"], Number(view.missesOnly), (at) => choose({ missesOnly: at === 1 }));
  const list = el("div", { id: "list" }, items, matching.length > view.listed && more);
  return card(
    "Questions",
    `${counted(matching.length, "question")} · ${report.metrics[view.metric].label} of ${cell.name}`,
    el("div.browser", {}, el("div.picker", {}, el("div.filters", {}, search, which), list), detail(view, chosen)),
  );
}
