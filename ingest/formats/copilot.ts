import { isObject } from "../../core/fields.js";
import { textOfContent } from "../../core/message.js";
import type { Draft } from "../draft.js";
import type { JsonFormat } from "../format.js";
import { eachRecord, objectsIn } from "../json/records.js";
import type { Leaf } from "../json/walk.js";

/** A reply is a list of runs. Those with a `kind` are tool calls, thoughts and edits, bar the names of files in a sentence. */
function wordsOf({ kind, value, content, name, inlineReference }: Record<string, unknown>): unknown {
  if (kind === undefined) return value;
  if (kind === "markdownContent") return isObject(content) && content.value;
  if (kind !== "inlineReference" || !isObject(inlineReference)) return undefined;
  return (
    name ??
    inlineReference.name ??
    String(inlineReference.path ?? "")
      .split("/")
      .at(-1)
  );
}

function* readSession({ value, place: where }: Leaf<Record<string, unknown>>): Iterable<Draft> {
  for (const [index, { requestId, message, response, timestamp }] of objectsIn(value.requests).entries()) {
    const shared = {
      place: `${where}, request ${index + 1}`,
      at: timestamp ?? value.creationDate,
      session: value.sessionId,
    };
    const idOf = (role: string) => (typeof requestId === "string" ? `copilot-${requestId}-${role}` : undefined);
    const runs = objectsIn(response)
      .map(wordsOf)
      .filter((run) => typeof run === "string");
    const prompt = isObject(message) ? message.text : message;
    yield { ...shared, role: "user", text: textOfContent(prompt), id: idOf("user") };
    yield { ...shared, role: "assistant", text: runs.join("").trim(), id: idOf("assistant") };
  }
}

/** What "Export Chat" writes in VS Code. */
export const copilot: JsonFormat = {
  name: "copilot",
  open: eachRecord((record) => "responderUsername" in record && Array.isArray(record.requests), readSession),
};
