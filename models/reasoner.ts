import { RecollectError } from "../core/errors.js";
import { type ChatModel, dig, isChatModel } from "./chat/model.js";
import { namedModel } from "./chat/named.js";
import { chatReasoner } from "./chat/reasoner.js";
import type { Reasoner } from "./judgment.js";

/** A LangChain or AI SDK model, a reasoner, `"local"`, or a name such as "gpt-4o-mini" or "ollama:qwen3:8b". */
export type ModelOption = ChatModel | Reasoner | string;

const isReasoner = (value: unknown): value is Reasoner => typeof dig(value, "judge") === "function";

/** Left out, the model is the one that `RECOLLECT_MODEL` names, or else `"local"`. A key alone chooses nothing. */
export async function resolveReasoner(model?: ModelOption): Promise<Reasoner> {
  const chosen = model ?? (process.env.RECOLLECT_MODEL?.trim() || "local");
  if (isReasoner(chosen)) return chosen;
  if (isChatModel(chosen)) return chatReasoner(chosen);
  const name = typeof chosen === "string" ? chosen.trim() : "";
  if (name.toLowerCase() === "local") return (await import("./local/reasoner.js")).localReasoner();
  if (name) return chatReasoner(await namedModel(name));
  const hint = typeof dig(chosen, "then") === "function" ? " This is a promise: await it first." : "";
  throw new RecollectError(
    "INVALID_INPUT",
    `model: expected a LangChain chat model, an AI SDK model, a model's name or "local".${hint}`,
  );
}
