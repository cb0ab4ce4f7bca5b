import { messageOf, RecollectError } from "../../core/errors.js";
import { cacheFolder } from "./cache.js";
import type { Role } from "./catalog.js";
import { badFolder, runnableFiles } from "./files.js";
import { type Session, startRuntime } from "./runtime.js";
import { loadTokenizer, type Tokenizer } from "./tokenizer.js";

export interface Model extends Session {
  tokenizer: Tokenizer;
}

/** How long a failed download is remembered, so that work without a network does not wait on it again and again. */
export const RETRY_AFTER_MS = 60_000;

/**
 * Gives the function that loads a role's model, once per process, from a user's folder or else the cache.
 * `tryOut` runs a user's model once, and throws if it is not of the right kind.
 */
export function loader(role: Role, tryOut: (model: Model) => Promise<unknown>): (folder?: string) => Promise<Model> {
  const loads = new Map<string, { model: Promise<Model>; retryAt: number }>();

  async function load(folder: string | undefined): Promise<Model> {
    const open = await startRuntime();
    try {
      const files = await runnableFiles(role, folder);
      const model = {
        tokenizer: await loadTokenizer(files.tokenizer),
        ...(await open(files.mapped ?? files.weights, files.converted)),
      };
      if (folder) await tryOut(model);
      return model;
    } catch (cause) {
      if (cause instanceof RecollectError) throw cause;
      const problem = messageOf(cause)
        .replace(/[\s\p{Cc}]+/gu, " ")
        .replace(/[. ]+$/, "");
      if (folder) throw badFolder(role, folder, problem, cause);
      throw new RecollectError("DOWNLOAD_FAILED", `The ${role} in ${cacheFolder()} did not load: ${problem}.`, {
        cause,
      });
    }
  }

  return (folder) => {
    const key = folder ?? JSON.stringify([cacheFolder(), process.env.HF_ENDPOINT, process.env.HF_HUB_OFFLINE]);
    const known = loads.get(key);
    if (known && Date.now() < known.retryAt) return known.model;
    const entry = { model: load(folder), retryAt: Number.POSITIVE_INFINITY };
    loads.set(key, entry);
    entry.model.catch((error: RecollectError) => {
      entry.retryAt = error.code === "DOWNLOAD_FAILED" ? Date.now() + RETRY_AFTER_MS : 0;
    });
    return entry.model;
  };
}
