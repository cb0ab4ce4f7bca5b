import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { z } from "zod";
import type { CallOptions } from "../../core/backend.js";
import { parse, type Warning } from "../../core/errors.js";
import { TimeZone } from "../../core/fields.js";
import { hasMethod } from "../../core/has-method.js";
import { Queues } from "../../core/queues.js";
import { OnWarning, warnOnce } from "../../core/warnings.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import { type Driver, isWithin, type Table } from "./driver.js";
import { Embedder } from "./embedder.js";
import { closedStore } from "./faults.js";
import { type Call, checkKeys, refuseScopeKeys } from "./options.js";

export interface StoreOptions {
  /** Any LangChain `Embeddings`, or `false` for lexical search alone. Default: a small local model. */
  embeddings?: EmbeddingsInterface | false;
  /** The zone of turns that do not give their own. Default: UTC. */
  timeZone?: string;
  /** Hears of anything that degraded. Default: a process warning, once for each. */
  onWarning?: (warning: Warning) => void;
}

const Options = z.object({
  embeddings: z
    .custom<EmbeddingsInterface | false>(
      (value) => value === false || hasMethod(value, "embedDocuments"),
      "must be a LangChain Embeddings object, or false.",
    )
    .optional(),
  timeZone: TimeZone.optional(),
  onWarning: OnWarning,
});

export type Settings = StoreOptions & Required<Pick<StoreOptions, "embeddings" | "onWarning">>;

/** Validates a store's options and fills in their defaults, before anything is created. */
export function checkOptions(options: StoreOptions): Settings {
  refuseScopeKeys("A store", options);
  const { embeddings = localEmbeddings(), onWarning = warnOnce(), timeZone } = parse(Options, options, "store options");
  return { embeddings, onWarning, timeZone };
}

/** Scopes that a handle remembers having looked over. Past this it starts again, so that its memory stays bounded. */
const SEEN_SCOPES = 10_000;
/** How long tending waits for another process's lock. Whoever holds it is writing, and so names the scope. */
const TENDING_MS = 5_000;
/** Begins the name of the queue that holds up a scope and all that is nested in it. */
const NESTED = "*";

/** What all the scopes of one open store share. */
export class Engine {
  readonly embedder?: Embedder;
  readonly timeZone?: string;
  private readonly onWarning: (warning: Warning) => void;
  private readonly writes = new Queues();
  private readonly tending = new Queues();
  private readonly seen = new Set<string>();
  private closing?: Promise<void>;

  constructor(
    readonly driver: Driver,
    { embeddings, timeZone, onWarning }: Settings,
  ) {
    if (embeddings) this.embedder = new Embedder(embeddings, driver);
    this.timeZone = timeZone;
    this.onWarning = onWarning;
  }

  /** Admits a call, and fills in its default listener. */
  admit<Options extends CallOptions>(call: Call, options: Options): Options & Required<Pick<CallOptions, "onWarning">> {
    if (this.closing) throw closedStore(this.driver.label);
    const onWarning = options.onWarning ?? this.onWarning;
    checkKeys(call, options, onWarning);
    options.signal?.throwIfAborted();
    return { ...options, onWarning };
  }

  /** Runs the writes of one scope in the order in which they were called, and beside those of other scopes. */
  inOrder<Value>(scope: string, write: () => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    return this.writes.run(scope, write, signal, this.queuesAround(scope));
  }

  /** Like `inOrder`, for a write to a scope and all that is nested in it. */
  inOrderWithNested<Value>(scope: string, write: () => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    const nested = this.writes.busy.filter((queue) => isWithin(scope, queue.replace(/^\*/, "")));
    return this.writes.run(NESTED + scope, write, signal, [...nested, ...this.queuesAround(scope)]);
  }

  /** At a scope's first use, makes up for what an earlier release or a killed process left undone. No read waits for it. */
  tend(scope: string, table: Table): void {
    if (!table.needsTending || this.seen.has(scope)) return;
    if (this.seen.size >= SEEN_SCOPES) this.seen.clear();
    this.seen.add(scope);
    const work = async () => {
      if (!(await table.needsTending?.())) return;
      await table.exclusively(async (locked) => locked.tend?.(), AbortSignal.timeout(TENDING_MS));
    };
    // A store that is read-only or full stays as it is, and the call itself reports any other fault.
    this.tending.run(scope, work).catch(() => {});
  }

  tended(): Promise<void> {
    return this.tending.idle();
  }

  close(): Promise<void> {
    this.closing ??= Promise.all([this.writes.idle(), this.tended()]).then(() => this.driver.close());
    return this.closing;
  }

  private queuesAround(scope: string): string[] {
    return this.writes.busy.filter((queue) => queue.startsWith(NESTED) && isWithin(queue.slice(1), scope));
  }
}
