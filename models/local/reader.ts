import { sentences } from "../../core/english/sentences.js";
import type { ReadSpan } from "../judgment.js";
import { loader, type Model } from "./load.js";
import { type Window, type WindowLimits, windows } from "./windows.js";

const WINDOWS: WindowLimits = { size: 256, count: 3 };
/** Spans kept of each sentence, and of a whole passage. */
const SPANS = { sentence: 4, passage: 14 };
const LONGEST_SPAN_TOKENS = 30;
/** How many of a sentence's likeliest first words, and of the likeliest last words, are paired up. */
const CANDIDATES = 6;

export const loadReader = loader("reader", (model) => read(model, "What is this?", ["A test."]));

/** For each passage, the spans that best answer the question, best first. They may overlap, and each lies in one sentence. */
export async function read(model: Model, question: string, passages: readonly string[], signal?: AbortSignal) {
  const results: ReadSpan[][] = [];
  for (const passage of passages) {
    const spans: ReadSpan[] = [];
    for (const window of windows(model.tokenizer, question, passage, WINDOWS)) {
      if (window.words.length === 0) continue;
      const { start_logits, end_logits } = await model.run([window.input], signal);
      if (!start_logits || !end_logits) throw new Error("the model has no start_logits and end_logits outputs");
      const words = scoreWords(window, start_logits.data, end_logits.data);
      // A reader says "no answer" by pointing at the first token.
      const silence = (start_logits.data[0] ?? 0) + (end_logits.data[0] ?? 0);
      for (const { start, end } of sentences(passage)) {
        const own = words.filter((word) => word.start >= start && word.start < end);
        spans.push(...best(spansIn(own, silence), SPANS.sentence));
      }
    }
    results.push(best(spans, SPANS.passage));
  }
  return results;
}

function scoreWords({ words, offset }: Window, startLogits: Float32Array, endLogits: Float32Array) {
  let next = offset;
  return words.map(({ text, start, tokens }) => {
    const from = next;
    next += tokens.length;
    const peak = (logits: Float32Array) => Math.max(...logits.subarray(from, next));
    return { text, start, from, to: next, opens: peak(startLogits), closes: peak(endLogits) };
  });
}

function spansIn(scored: ReturnType<typeof scoreWords>, silence: number): ReadSpan[] {
  const firsts = scored.filter(({ text }) => !/^(?:[\p{Pe}\p{Pf}\p{Term}]|['’]s$)/u.test(text));
  const lasts = scored.filter(({ text }) => !/^[\p{Ps}\p{Pi}\p{Pd},;:!?]$/u.test(text));
  const spans: ReadSpan[] = [];
  const likelyLasts = lasts.sort((a, b) => b.closes - a.closes).slice(0, CANDIDATES);
  for (const first of firsts.sort((a, b) => b.opens - a.opens).slice(0, CANDIDATES)) {
    for (const last of likelyLasts) {
      const fits = first === last ? !/^\p{P}$/u.test(first.text) : last.to - first.from <= LONGEST_SPAN_TOKENS;
      if (!fits || last.start < first.start) continue;
      const score = first.opens + last.closes;
      spans.push({ start: first.start, end: last.start + last.text.length, score, margin: score - silence });
    }
  }
  return spans;
}

/** Overlapping windows can find one span twice. */
function best(spans: ReadSpan[], count: number): ReadSpan[] {
  const kept: ReadSpan[] = [];
  for (const span of spans.sort((a, b) => b.score - a.score)) {
    if (!kept.some(({ start, end }) => start === span.start && end === span.end)) kept.push(span);
    if (kept.length === count) break;
  }
  return kept;
}
