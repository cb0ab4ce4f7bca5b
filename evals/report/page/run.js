/** @import { ProofStep } from "../../../core/proof.js" */
/** @import { Citation, TraceStep } from "../../../core/result.js" */
/** @import { Cost, Evidence, Run } from "../../results.js" */
import { counted, duration, el } from "./dom.js";

/** The most characters of an answer that is set in large type. */
const HEADLINE = 140;

/** @param {Evidence} record */
const byline = ({ id, kind, speaker, at }) =>
  el(
    "div.byline",
    {},
    speaker && el("b", {}, speaker),
    kind && kind !== "turn" && el("span.tag", {}, kind),
    at && el("time", { title: at }, `${at.slice(0, 10)} ${at.slice(11, 16)} UTC`),
    el("code", {}, id),
  );

/** @type {(text: string, quote?: string) => (Node | string)[]} */
function highlighted(text, quote) {
  const start = quote ? text.indexOf(quote) : -1;
  if (!quote || start < 0) return [text];
  return [text.slice(0, start), el("mark", {}, quote), text.slice(start + quote.length)];
}

/** @type {(record: Evidence, rank: number | string, tags: string[], citations?: Citation[]) => Element} */
export function recordView(record, rank, tags, citations = []) {
  const quote = citations.find(({ id }) => id === record.id)?.quote;
  const head = byline(record);
  head.append(...tags.map((tag) => el(`span.tag.${tag}`, {}, tag)));
  const text = el("p", { dir: "auto" }, highlighted(record.text ?? "", quote));
  return el("li.record", {}, el("span.rank", {}, rank), el("div", {}, head, text));
}

/** @param {Cost} cost */
const spent = ({ modelCalls, inputTokens, outputTokens, ms }) =>
  modelCalls > 0
    ? `${counted(modelCalls, "model call")} · ${counted(inputTokens + outputTokens, "token")} · ${duration(ms)}`
    : duration(ms);

/**
 * The steps, each with a bar for when it ran. Those of another controller are indented under its name.
 * @param {TraceStep[]} trace
 */
function stepViews(trace) {
  /** @param {number} count */
  const elapsed = (count) => trace.slice(0, count).reduce((sum, { usage }) => sum + usage.ms, 0);
  const whole = elapsed(trace.length) || 1;
  return trace.flatMap(({ controller, node, note, usage }, index) => {
    const nested = controller !== trace[0]?.controller ? "nested" : "";
    const bar = el("span.bar", { "--from": elapsed(index) / whole, "--share": usage.ms / whole });
    const row = el(`li.${nested}`, {}, el("code", {}, node), el("span", {}, note), el("small", {}, spent(usage), bar));
    const enters = nested && controller !== trace[index - 1]?.controller;
    return enters ? [el("li.nested", {}, el("span.tag", {}, controller)), row] : [row];
  });
}

/** @param {ProofStep} step */
const proofView = ({ statement, source }) =>
  el(
    "li",
    {},
    el("code", {}, statement),
    el("div.byline", {}, source ? [el("q", { dir: "auto" }, source.quote), el("code", {}, source.id)] : "assumed"),
  );

/** @type {(title: string, list: string, items: Element[]) => Element | false} */
export const part = (title, list, items) =>
  items.length > 0 && el("details.part", { open: true }, el("summary", {}, title), el(list, {}, items));

/** @type {(title: string, list: string, items: Element[]) => Element[]} */
const titled = (title, list, items) => (items.length > 0 ? [el("h4", {}, title), el(list, {}, items)] : []);

/**
 * One run: its answer, citations, trace and evidence.
 * @param {NonNullable<Run["result"]>} result Its evidence must have its text.
 * @param {Cost} cost
 * @param {readonly string[]} gold The ids of turns to mark as gold.
 */
export function runView(result, cost, gold = []) {
  const { text, status, confidence, citations, evidence, gaps, proof, trace, warnings, stopReason } = result;
  const cited = citations.map(({ id, quote }) =>
    el("li", {}, el("q", { dir: "auto" }, quote), byline(evidence.find((record) => record.id === id) ?? { id })),
  );
  const records = evidence.map((record, index) => {
    const isGold = (record.sources ?? [record.id]).some((id) => gold.includes(id));
    return recordView(record, index + 1, isGold ? ["gold"] : [], citations);
  });
  const isDoubtful = status === "partial";
  const caution = el("div.caution", {}, "A doubtful best guess, not a checked answer.");
  const open = gaps.map((gap) => el("li", { dir: "auto" }, gap));
  const sure = confidence !== undefined && el("b", {}, `confidence ${Math.min(99, Math.round(100 * confidence))}%`);
  const stopped = stopReason === "complete" ? "" : ` · stopped: ${stopReason.replace("_", " ")}`;
  return el(
    "article.run",
    {},
    el(
      `div.answer.${isDoubtful ? "doubtful" : ""}`,
      {},
      el("div.byline", {}, el("span.tag", { "data-status": status }, status), sure, spent(cost), stopped),
      el(`p.${text.length <= HEADLINE ? "short" : ""}`, { dir: "auto" }, text),
      isDoubtful
        ? [caution, ...titled("In doubt", "ul.gaps", open), ...titled("Passages to read", "ul.citations", cited)]
        : [cited.length > 0 && el("ul.citations", {}, cited), ...titled("Not found", "ul.gaps", open)],
      warnings.map(({ message }) => el("div.note", {}, `Warning: ${message}`)),
    ),
    part("Proof", "ol.citations", proof?.steps.map(proofView) ?? []),
    part("Trace", "ol.trace", stepViews(trace)),
    part(`Evidence (${records.length})`, "ol.evidence", records),
  );
}
