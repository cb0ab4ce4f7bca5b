import type { Warning } from "./errors.js";
import type { Filter } from "./filter.js";
import type { MemoryRecord, Position } from "./record.js";
import type { TurnInput } from "./turn.js";

export interface CallOptions {
  signal?: AbortSignal;
  /** Hears of anything that degraded. Default: the store's own `onWarning`. */
  onWarning?: (warning: Warning) => void;
}

export interface SearchOptions extends CallOptions {
  /** How many records to return. Default: 10. */
  k?: number;
  /** Applied before ranking. */
  filter?: Filter;
  /** Ids to leave out. */
  exclude?: readonly string[];
  /** `"lexical"` ranks by BM25 alone and `"semantic"` by cosine alone. Default: `"hybrid"`. */
  mode?: "hybrid" | "lexical" | "semantic";
  /** When and where the query is asked. Without `now`, a query's relative dates do not count towards the ranking. */
  now?: string;
  timeZone?: string;
}

export interface ScanOptions extends CallOptions {
  limit?: number;
  /** The cursor: the last record of the page before. */
  after?: Position;
}

export interface AddOptions extends CallOptions {
  /** Also store system and tool messages. */
  keepSystem?: boolean;
  /** Leaves out turns that were erased, and their ids. Without it they are stored again, with a warning. */
  skipErased?: boolean;
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** What `search` must return at least. A missing `kind` is `"turn"`, and missing `sources` the record's own id. */
export type Found = Pick<MemoryRecord, "id" | "text"> & Partial<MemoryRecord>;

export interface Session {
  id: string;
  /** When its first and last turns were said. */
  first: string;
  last: string;
  turns: number;
}

/** Anything that can be asked. Only `search` is required; controllers work around what is missing, with a warning. */
export interface Backend {
  /** Best first. */
  search(query: string, options: SearchOptions & { k: number }): Promise<Found[]>;
  /** Oldest first. */
  scan?(filter?: Filter, options?: ScanOptions): Promise<Found[]>;
  get?(ids: readonly string[], options?: CallOptions): Promise<Found[]>;
  /** Oldest first. */
  sessions?(options?: CallOptions): Promise<Session[]>;
}

/** The whole backend contract, which our stores and memory methods meet and the conformance suite checks. */
export interface Memory extends Backend {
  /** Resolves to the turns' ids once they are stored and searchable. A known id with new content replaces the old. */
  add(turns: TurnInput | readonly TurnInput[], options?: AddOptions): Promise<string[]>;
  search(query: string, options?: SearchOptions): Promise<MemoryRecord[]>;
  scan(filter?: Filter, options?: ScanOptions): Promise<MemoryRecord[]>;
  /** In the order asked, whatever their status. Unknown ids are left out. */
  get(ids: readonly string[], options?: CallOptions): Promise<MemoryRecord[]>;
  sessions(options?: CallOptions): Promise<Session[]>;
  /** Erases what matches, whatever its status, and all that was derived from it. Resolves to the erased ids. */
  forget(filter: Filter, options?: CallOptions): Promise<string[]>;
  /** A memory that cannot see or touch any other scope, its parent included. */
  scope(name: string): Memory;
  /** Waits for writes in progress and releases the store. On a scope it leaves the store open. */
  close(): Promise<void>;
}

export interface Changes {
  /** Whole records, which replace those with the same ids. */
  put?: readonly MemoryRecord[];
  /** Ids to remove. Unlike `forget`, this leaves derived records alone. */
  remove?: readonly string[];
}

export interface WriteOptions extends CallOptions {
  /**
   * Makes the write conditional. It is refused with `REFUSED` unless each filter matches exactly these records, whatever
   * their status, as they were read. This is decided under the same lock as the write.
   */
  expect?: readonly { filter: Filter; records: readonly MemoryRecord[] }[];
  /** Ids to erase in the same write, with all that rests on them and is not put. `forget` then clears the files. */
  erase?: readonly string[];
  /** Leaves out turns that were erased, and records that rest on them. */
  skipErased?: boolean;
}

/** A memory that also keeps derived records, so that memory methods can be layered on it. */
export interface Store extends Memory {
  /** Applies all of the changes or none. */
  write(changes: Changes, options?: WriteOptions): Promise<void>;
  scope(name: string): Store;
}

interface ScopeCalls {
  /** The names of the scopes directly under this one that hold records, or have a nested scope that does. */
  scopes(options?: CallOptions): Promise<string[]>;
  /** Erases the scope of this name and all that is nested in it. Resolves to the number of records erased. */
  forgetScope(name: string, options?: CallOptions): Promise<number>;
}

type OrUndefined<Members> = { [Name in keyof Members]: Members[Name] | undefined };
/** Members that may be left out, and yet are called without a check. Inference keeps the `?` and drops the `undefined`. */
type Assumed<Members> = Partial<Members> extends OrUndefined<infer Present> ? Present : never;

/**
 * What our own stores and memory methods know of their scopes. Other backends need not have it, and can still be
 * assigned to a variable that held one of ours, as they could in release 0.1.
 */
export interface Scopes extends Assumed<ScopeCalls> {}

/** What `inMemory`, `lance` and `postgres` give. */
export interface ScopedStore extends Store, Scopes {
  scope(name: string): ScopedStore;
}
