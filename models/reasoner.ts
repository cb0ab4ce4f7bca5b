import { RecollectError } from "../core/errors.js";
import { hasMethod, remedyFor } from "../core/has-method.js";
import { type ChatModel, isChatModel } from "./chat/model.js";
import { namedModel } from "./chat/named.js";
import { chatReasoner } from "./chat/reasoner.js";
import type { Reasoner } from "./judgment.js";

/** A LangChain or AI SDK model, a reasoner, `"local"`, or a name such as "gpt-4o-mini" or "ollama:qwen3:8b". */
export type ModelOption = ChatModel | Reasoner | string;

const isReasoner = (value: unknown): value is Reasoner => hasMethod(value, "judge");

/** Left out, the model is the one that `RECOLLECT_MODEL` names, or else `"local"`. A key alone chooses nothing. */
export async function resolveReasoner(model?: ModelOption): Promise<Reasoner> {
  const chosen = model ?? (process.env.RECOLLECT_MODEL?.trim() || "local");
  if (isReasoner(chosen)) return chosen;
  if (isChatModel(chosen)) return chatReasoner(chosen);
  const name = typeof chosen === "string" ? chosen.trim() : "";
  if (name.toLowerCase() === "local") return (await import("./local/reasoner.js")).localReasoner();
  if (name) return chatReasoner(await namedModel(name));
  const expected = 'model: expected a LangChain chat model, an AI SDK model, a model\'s name or "local".';
  throw new RecollectError("INVALID_INPUT", `${expected} ${remedyFor(chosen, "")}`.trim());
}
