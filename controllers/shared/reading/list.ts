import type { Analysis } from "../../../core/english/question.js";
import { distinct } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { LocalModels } from "../../../models/judgment.js";
import { endingOf } from "./change.js";
import type { Reading } from "./reading.js";
import { type Signals, weigh } from "./signals.js";
import type { AnswerSpan } from "./spans.js";
import { ITEM } from "./weights.js";

/** Turns read for a list. */
export const LIST_TURNS = 8;
/** An item is named if it has one chance in four of being right: its quote lets a person check it. A plural
 * in the question promises a second item, which needs only one chance in seven. */
const LEAST_LOG_ODDS = { later: Math.log(1 / 3), second: Math.log(1 / 6) };

/** The best span of each turn, with the signs that it is one of the things asked for. */
export async function itemsAmong(question: Analysis, spans: readonly AnswerSpan[], models: LocalModels) {
  const best = distinct(spans.map((span) => ({ id: span.record.id, span }))).map(({ span }) => span);
  const [kind, ...vectors] =
    (await models.embed([question.head ?? question.voiced, ...best.map(({ text }) => text)])) ?? [];
  const likeness = (a?: Float32Array, b?: Float32Array) => (a && b ? dot(a, b) : 0.3);
  return best.map((span, index) => {
    const signals: Signals<keyof typeof ITEM> = {
      bias: 1,
      behind: (best[0]?.score ?? 0) - span.score,
      margin: span.signals.margin,
      length: span.signals.length,
      covers: span.signals.covers,
      kind: likeness(kind, vectors[index]),
      // Cities are like other cities.
      kin: Math.max(0, ...vectors.map((other, place) => (place === index ? 0 : likeness(other, vectors[index])))),
      namesDiffer: span.signals.named !== best[0]?.signals.named,
    };
    return { span, signals };
  });
}

/** The best span, and each other likely item that says something which those before it have not, and was not given up later. */
export async function pickItems(
  question: Analysis,
  spans: readonly AnswerSpan[],
  reading: Reading,
): Promise<AnswerSpan[]> {
  const items: AnswerSpan[] = [];
  const said = new Set<string>();
  for (const { span, signals } of await itemsAmong(question, spans, reading.models)) {
    const keys = terms(span.text);
    const repeated = keys.filter((key) => said.has(key)).length * 2 > keys.length;
    const least = items.length === 1 && question.head ? LEAST_LOG_ODDS.second : LEAST_LOG_ODDS.later;
    if (items.length > 0 && (repeated || weigh(signals, ITEM) < least)) continue;
    if (question.tense === "present" && endingOf(question, span, reading)) continue;
    items.push(span);
    for (const key of keys) said.add(key);
  }
  return items;
}
