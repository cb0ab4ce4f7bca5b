import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Meter } from "../../core/usage.js";
import type { LocalModels } from "../../models/judgment.js";
import { cacheFolder } from "../../models/local/cache.js";
import { localModels } from "../../models/local/reasoner.js";

/** The local models, with each output kept on disk, since a fit reads the same passages many times. */
export function cachedModels(): LocalModels {
  const models = localModels(new Meter());
  const path = join(cacheFolder(), "fit-outputs.jsonl");
  mkdirSync(cacheFolder(), { recursive: true });
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(0, -1) : [];
  const kept = new Map<string, unknown>(lines.map((line) => JSON.parse(line)));

  async function each<Value>(
    role: string,
    texts: readonly string[],
    run: (text: string) => Promise<Value[] | undefined>,
  ) {
    const values: Value[] = [];
    for (const text of texts) {
      const key = createHash("sha1").update(`${role}\0${text}`).digest("base64");
      if (!kept.has(key)) {
        const [value] = (await run(text)) ?? [];
        if (value === undefined) throw new Error("A fit needs all of the local models, and one could not be loaded.");
        kept.set(key, value);
        appendFileSync(path, `${JSON.stringify([key, value])}\n`);
      }
      values.push(kept.get(key) as Value);
    }
    return values;
  }
  return {
    read: (question, passages) => each(`spans ${question}`, passages, (text) => models.read(question, [text])),
    rerank: (question, passages) => each(`rerank ${question}`, passages, (text) => models.rerank(question, [text])),
    async embed(texts) {
      const packed = await each("embed", texts, async (text) =>
        (await models.embed([text]))?.map(({ buffer }) => Buffer.from(buffer).toString("base64")),
      );
      return packed.map((text) => new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer));
    },
  };
}
