import { isMethodSpec, type MethodSpec, withMethod } from "../backends/methods/registry.js";
import { inMemory } from "../backends/stores/in-memory.js";
import type { Backend, Store } from "../core/backend.js";
import { RecollectError } from "../core/errors.js";
import type { Ingestion } from "./ingestion.js";

type Opened = Backend & { close?(): unknown };

export interface EvalBackend {
  name: string;
  /** Makes a backend that holds these turns, under their ids, and nothing else. Its `close` is called afterwards. */
  open(ingestion: Ingestion): Opened | Promise<Opened>;
}

async function filled(memory: Store, { turns, signal, onWarning }: Ingestion): Promise<Store> {
  try {
    await memory.add(turns, {
      signal,
      onWarning(warning) {
        // A store would go on without vectors, and its figures would pass for those of hybrid search.
        if (warning.code === "EMBEDDER_UNAVAILABLE") throw new RecollectError("BACKEND_FAILED", warning.message);
        onWarning(warning);
      },
    });
    return memory;
  } catch (error) {
    await memory.close();
    throw error;
  }
}

/** A memory method on the in-memory store. `flush` rejects if the model fails, so a half-derived memory is never scored. */
const method = (spec: MethodSpec) => async (given: Ingestion) => {
  const { embeddings, model, signal, onWarning } = given;
  const store = inMemory({ embeddings });
  const memory = await withMethod(spec, store, { model, onWarning });
  await filled(store, given);
  await memory.flush({ signal });
  return memory;
};

/** The backends that can be asked for by name, beside the memory methods. */
export const backends = {
  memory: (given) => filled(inMemory({ embeddings: given.embeddings }), given),
  lexical: (given) => filled(inMemory({ embeddings: false }), given),
  async lance(given) {
    const { lance } = await import("../backends/stores/lance.js");
    return filled(await lance(given.folder, { embeddings: given.embeddings }), given);
  },
  "vector-store": async (given) => (await import("./vector-store.js")).vectorStore(given),
} satisfies Record<string, EvalBackend["open"]>;

export type BackendName = keyof typeof backends | MethodSpec;

export const namedBackend = (name: BackendName): EvalBackend => ({
  name,
  open: isMethodSpec(name) ? method(name) : backends[name],
});
