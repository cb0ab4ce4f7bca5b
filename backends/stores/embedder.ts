import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import type { AddOptions, CallOptions } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { hasCode, messageOf, RecollectError } from "../../core/errors.js";
import { unit } from "../../core/vectors.js";
import type { Driver, EmbedderIdentity } from "./driver.js";

/** Texts per call: enough to batch well, and few enough for steady progress and prompt cancellation. */
const BATCH = 256;
/** Hosted embedders refuse longer input. BM25 still sees all of a text. */
export const EMBEDDED_CHARACTERS = 8_000;

export async function nameOf(embeddings: EmbeddingsInterface): Promise<string> {
  if ("identify" in embeddings && typeof embeddings.identify === "function") return embeddings.identify();
  const names = ["model", "modelName"].map((field) => Reflect.get(embeddings, field));
  return names.find((name) => typeof name === "string") ?? embeddings.constructor.name;
}

/** Stands between a store and its embeddings: refuses bad vectors and a change of embedder, and survives an outage. */
export class Embedder {
  private recorded?: EmbedderIdentity;

  constructor(
    private readonly embeddings: EmbeddingsInterface,
    private readonly driver: Driver,
  ) {}

  /** Throws if the store's vectors came from another embedder. */
  async verify(dimension?: number, claim = false): Promise<void> {
    const name = await nameOf(this.embeddings);
    this.recorded ??= await this.driver.embedder(claim && dimension ? { name, dimension } : undefined);
    const { recorded } = this;
    if (!recorded || (recorded.name === name && (dimension ?? recorded.dimension) === recorded.dimension)) return;
    const given = `"${name}"${dimension ? ` (${dimension} dimensions)` : ""}`;
    throw new RecollectError(
      "EMBEDDER_MISMATCH",
      `${this.driver.label} holds vectors from "${recorded.name}" (${recorded.dimension} dimensions), but was given ${given}. ` +
        "Use the first embedder, pass embeddings: false, or export the memory and import it into a new store.",
    );
  }

  async query(text: string, options: CallOptions): Promise<Float32Array | undefined> {
    const embed = async () => [await this.embeddings.embedQuery(text.slice(0, EMBEDDED_CHARACTERS))];
    const [vector] = (await this.attempt(embed, 1, options)) ?? [];
    if (vector) await this.verify(vector.length);
    return vector;
  }

  /** Vectors for the first texts: all of them, unless the embedder stops answering. */
  async documents(texts: readonly string[], options: AddOptions): Promise<Float32Array[]> {
    const vectors: Float32Array[] = [];
    while (vectors.length < texts.length) {
      const batch = texts
        .slice(vectors.length, vectors.length + BATCH)
        .map((text) => text.slice(0, EMBEDDED_CHARACTERS));
      const embedded = await this.attempt(() => this.embeddings.embedDocuments(batch), batch.length, options);
      if (!embedded) break;
      await this.verify(embedded[0]?.length, true);
      vectors.push(...embedded);
      options.onProgress?.({ done: vectors.length, total: texts.length });
    }
    return vectors;
  }

  private async attempt(embed: () => Promise<number[][]>, count: number, { signal, onWarning }: CallOptions) {
    let raw: number[][];
    try {
      raw = await cancellable(embed, signal);
    } catch (error) {
      if (signal?.aborted || hasCode(error, "INVALID_INPUT")) throw error;
      onWarning?.({
        code: "EMBEDDER_UNAVAILABLE",
        message: `Search is lexical until the embedder works; vectors are filled in then. ${messageOf(error)}`,
      });
      return undefined;
    }
    return checkVectors(raw, count);
  }
}

export function checkVectors(raw: number[][], count: number): Float32Array[] {
  const refuse = (fault: string): never => {
    throw new RecollectError("INVALID_VECTOR", `The embedder returned ${fault}. Check its model and settings.`);
  };
  if (raw?.length !== count) refuse(`${raw?.length} vectors for ${count} texts`);
  return raw.map((values) => {
    if (values?.length !== raw[0]?.length) refuse("vectors of different lengths");
    return unit(values) ?? refuse('a zero or non-finite vector (LM Studio needs encodingFormat: "float")');
  });
}
