import { sentences } from "./sentences.js";

const WH = "(?:what|which|who|whose|where|when|why|how)\\b";
/** "..., and where does she live?" Without a verb of its own, "when and where" is one question. */
const NEXT_PART = new RegExp(
  `(?:[,;]? and|[,;]) (?=${WH}(?: \\w+){0,2} (?:is|are|was|were|do|does|did|has|have|had|will)\\b)`,
  "i",
);
const OPENS = new RegExp(`^${WH}\\S* \\S+ \\S`, "i");

/** The questions within a question, or the question itself unless each of them is whole. */
export function partsOf(question: string): string[] {
  const parts = sentences(question).flatMap(({ text }) => text.replace(/^and /i, "").split(NEXT_PART));
  // After a bare comma, "which is" and "who has" open a relative clause.
  const relative = /, (?:which|who) (?:is|are|was|were|has|have|had)\b/i.test(question);
  if (parts.length < 2 || relative || !parts.every((part) => OPENS.test(part))) return [question];
  return parts.map((part) => `${part.charAt(0).toUpperCase()}${part.slice(1).replace(/\?$/, "")}?`);
}
