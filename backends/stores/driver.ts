import { createHash } from "node:crypto";
import { z } from "zod";
import type { Session } from "../../core/backend.js";
import type { Condition } from "../../core/filter.js";
import type { TermStatistics } from "../../core/ranking/bm25.js";
import { chronologically, type MemoryRecord, type Position } from "../../core/record.js";

export interface Row {
  record: MemoryRecord;
  /** A unit vector. Missing while no embedder is at hand, and on internal records. */
  vector?: Float32Array;
}

export const oldestFirst = (a: Row, b: Row): number => chronologically(a.record, b.record);

/** The records that take up a place in their session. */
export const PLACED: Condition = { kind: ["turn"], said: {} };

/** The rows of one scope. A table finds candidates; `../ranking` orders them, the same way for every store. */
export interface Table {
  /** In the order of `chronologically`. Vectors may be left out unless asked for. */
  read(where: Condition, options?: { limit?: number; after?: Position; vectors?: boolean }): Promise<Row[]>;
  /** A quicker table to take one search's candidates from. It has every write that was done before this call. */
  forSearch?(where: Condition): Promise<Table>;
  /** The rows closest to a unit vector, with their vectors, in any order. */
  nearest(vector: Float32Array, where: Condition, limit: number): Promise<Row[]>;
  /** The rows that best match any of these terms (see `core/terms.ts`), with their vectors, in any order. */
  matching(terms: readonly string[], where: Condition, limit: number): Promise<Row[]>;
  statistics(terms: readonly string[]): Promise<TermStatistics>;
  speakers(): Promise<string[]>;
  /** The sessions of the matching rows, counted over those rows alone, oldest first. */
  sessions(where: Condition): Promise<Session[]>;
  /** For each of these sessions that has `PLACED` records, their highest `sequence`. A missing one counts as 0. */
  lastSequences(sessions: readonly string[]): Promise<Map<string, number>>;
  /** Rows that should have a vector and have none. Asked on every search, so it must be cheap when there are none. */
  unembedded(limit: number): Promise<Row[]>;
  /** Runs a read-then-write while no other handle or process writes. What it wrote is durable when this resolves. */
  exclusively<Value>(work: (locked: Table) => Promise<Value>, signal?: AbortSignal): Promise<Value>;
  /** On a locked table only. All or nothing. An id appears at most once in the two lists together. */
  write(put: readonly Row[], remove: readonly string[], options?: { erases?: boolean }): Promise<void>;
  /** On a locked table only. Leaves no trace of removed rows, nor of the name of a scope that is empty, or fails. */
  purge(): Promise<void>;
  /** Whether it lacks its scope's name, as release 0.1 left it, or a write that erases was not followed by `purge`. */
  needsTending?(): Promise<boolean>;
  /** On a locked table only. Makes up for both. */
  tend?(): Promise<void>;
}

/** A scope's name and those of the scopes around it, outermost first. */
export type Path = readonly string[];

/** What a driver knows a scope by. */
export const scopeName = (path: Path): string => JSON.stringify(path);
export const ROOT = scopeName([]);

/** Whether `inner` is the scope `outer` or is nested in it. Both are as `scopeName` gives them. */
export const isWithin = (outer: string, inner: string): boolean =>
  outer === ROOT || inner === outer || inner.startsWith(`${outer.slice(0, -1)},`);

export interface StoredScope {
  /** As `scopeName` gives it. Missing if release 0.1 wrote to it last, and once it has been erased. */
  name?: string;
  /** Whether it holds anything but the marks of erased turns. */
  holdsRecords: boolean;
  /** Set while an erasure in it is unfinished. */
  unpurged?: Table;
}

export const EmbedderIdentity = z.object({ name: z.string(), dimension: z.int().positive() });
export type EmbedderIdentity = z.infer<typeof EmbedderIdentity>;

/** All that differs between stores. */
export interface Driver {
  /** Names the store in errors. Never holds a password. */
  readonly label: string;
  table(scope: string): Table;
  /** Every scope that was written to, but the root. Those that are known to lie outside `within` may be left out. */
  scopes(within: string, signal: AbortSignal): Promise<StoredScope[]>;
  /** The embedder that made the stored vectors. Given a `claim`, a store that has none yet records it. */
  embedder(claim?: EmbedderIdentity): Promise<EmbedderIdentity | undefined>;
  close(): Promise<void>;
}

/** 32 hex digits that stand for a scope in a database, whatever its name holds. */
export const scopeKey = (scope: string): string => createHash("sha256").update(scope).digest("hex").slice(0, 32);

export const isSearchable = (record: MemoryRecord): boolean => record.status !== "internal";

export const excludesInternal = ({ status }: Condition): boolean => status?.includes("internal") === false;

/** The sessions that the alternatives of an `or` name, if each names some. A store can look these up in an index. */
export const sessionsAmong = (or?: readonly Condition[]): string[] | undefined =>
  or?.every(({ session }) => session) ? [...new Set(or.flatMap(({ session }) => session ?? []))] : undefined;
