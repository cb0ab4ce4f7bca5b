import { createHash } from "node:crypto";
import { z } from "zod";
import type { Meter } from "../../core/usage.js";
import { Charge } from "./ledger.js";
import { type ChatModel, dig, isLangChainModel, modelName, unwrap } from "./model.js";
import type { Task } from "./prompt.js";

/** Keeps valid replies by a hash of the request. A `Map<string, string>` will do. */
export interface ReplyCache {
  get(key: string): string | null | undefined | Promise<string | null | undefined>;
  set(key: string, value: string): unknown;
}

const Entry = z.object({ format: z.literal(1), reply: z.unknown(), charges: z.array(Charge) });
type Entry = Omit<z.infer<typeof Entry>, "format">;

const CREDENTIAL = /api_?key|secret|credential|password|authorization|headers/i;

/** Keeps plain settings. A new key is not a new model, and clients and agents do not serialise. */
function settingsOnly(key: string, value: unknown): unknown {
  if (CREDENTIAL.test(key)) return undefined;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.getPrototypeOf(value) === Object.prototype ? value : undefined;
}

export function modelIdentity(model: ChatModel): string {
  if (!isLangChainModel(model)) return JSON.stringify([model.provider, model.modelId]);
  const inner = unwrap(model);
  const described = ["_llmType", "_identifyingParams", "invocationParams"].map((name) => {
    const method = dig(inner, name);
    return typeof method === "function" ? method.call(inner, {}) : undefined;
  });
  return JSON.stringify([modelName(model), dig(inner, "_defaultConfig"), ...described], settingsOnly);
}

/** One request's place in a cache. A cache that fails costs a warning, never the answer. */
export function cacheSlot(cache: ReplyCache, model: ChatModel, task: Task, meter: Meter) {
  const key = () =>
    createHash("sha256")
      .update(JSON.stringify([modelIdentity(model), task]))
      .digest("hex");
  const warn = (verb: string) =>
    meter.warn({ code: "CACHE_FAILED", message: `A cached reply could not be ${verb}. Check the reply cache.` });
  return {
    async read(): Promise<Entry | undefined> {
      try {
        const stored = await cache.get(key());
        return stored ? Entry.parse(JSON.parse(stored)) : undefined;
      } catch {
        warn("read");
        return undefined;
      }
    },
    async write(entry: Entry): Promise<void> {
      try {
        await cache.set(key(), JSON.stringify({ format: 1, ...entry }));
      } catch {
        warn("written");
      }
    },
  };
}
