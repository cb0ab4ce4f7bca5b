import { CLOSING, OPENING } from "../../controllers/context/render.js";
import { topicWords } from "../../core/english/conversation/vocabulary.js";
import { isQuestion, sentences } from "../../core/english/sentences.js";
import { terms } from "../../core/terms.js";
import type { RecalledContext } from "../../recall-context.js";

/** A shorter line of the block, such as an ellipsis, may as well be the model's own. */
const SHORTEST_COPY = 12;

function withoutCopies(reply: string, block: string): string {
  const lines = block.split("\n").filter((line) => line.length >= SHORTEST_COPY);
  const rest = lines.reduce((left, line) => left.replaceAll(line, ""), reply.replaceAll(block, ""));
  return rest === reply ? reply : rest.replaceAll(OPENING, "").replaceAll(CLOSING, "").trim();
}

/**
 * What a reply adds to memory. Copies of the block are cut out, and a reply that only says again what was recalled
 * adds nothing. Stored, it would outlive the erasure or the correction of its source.
 */
export function withoutEcho(
  reply: string,
  message: string,
  { text, records }: Pick<RecalledContext, "text" | "records">,
) {
  if (!text) return reply;
  const rest = withoutCopies(reply, text);
  const asked = new Set(terms(message));
  const recalled = new Set(terms(records.map((record) => record.text).join("\n")));
  const told = sentences(rest)
    .filter((sentence) => !isQuestion(sentence.text))
    .flatMap((sentence) => topicWords(sentence.text).flatMap(terms))
    .filter((term) => !asked.has(term));
  return told.length > 0 && told.every((term) => recalled.has(term)) ? "" : rest;
}
