import type { AddOptions, CallOptions, Memory, Scopes } from "../../../core/backend.js";
import type { Warning } from "../../../core/errors.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { TurnInput } from "../../../core/turn.js";
import type { Budget, Usage } from "../../../core/usage.js";
import type { ModelOption } from "../../../models/reasoner.js";
import type { Search } from "./search.js";
import type { View } from "./view.js";
import type { Work } from "./work.js";

/** All that makes one memory method differ from another. */
export interface Method<Prepared = undefined> {
  /** Marks its records in the store, so it never changes. */
  name: string;
  /** The most turns in a unit of work. A unit's turns are in order, and of one session unless `spansSessions`. */
  batch: number;
  /** Lets short sessions share a unit, and so its model calls. For methods whose records are not about one session. */
  spansSessions?: boolean;
  /** The turns as the method's prompts show them, if it cuts any short. Units are then sized by that. */
  shown?(turns: readonly MemoryRecord[]): MemoryRecord[];
  /** Units grow and shrink with the model's `promptTokens`. So does `batch`, unless it is a buffer's size. */
  fillsPrompt?: boolean;
  /** Holds a part-filled unit back until it fills, a later session begins, or `flush` is called. */
  buffers?: boolean;
  /** Model work that depends on no derived record. Several units are prepared at once. */
  prepare?(turns: MemoryRecord[], view: View): Promise<Prepared>;
  /** Stages a unit's records. Units are applied one at a time, oldest first, and each commits whole or not at all. */
  apply(turns: MemoryRecord[], work: Work, prepared: Prepared): Promise<void>;
  /** The final ranking. Default: the method's records blended with the turns. */
  search?(search: Search): Promise<MemoryRecord[]>;
  /** Its records are superseded without being wrong, so its own search says which turns are out of date. */
  tracksChanges?: boolean;
  /** Records that working through their turns again would not bring back, such as those that a user approved. */
  keeps?(record: MemoryRecord): boolean;
}

export interface MethodOptions {
  /** A LangChain or AI SDK model, or a model's name. Default: `RECOLLECT_MODEL`. */
  model?: ModelOption;
  /** Caps each `add` and `flush` that gives no budget of its own. */
  budget?: Budget;
  /** Hears of work that is left pending. Default: a process warning. */
  onWarning?: (warning: Warning) => void;
}

export interface FlushOptions extends CallOptions {
  budget?: Budget;
  /** Counts turns. */
  onProgress?: AddOptions["onProgress"];
}

export interface Flushed {
  /** Turns that were worked through. */
  processed: number;
  /** Turns that the budget did not reach. */
  pending: number;
  usage: Usage;
}

interface Writing {
  /** Stores the turns, then derives from them. If the model fails it warns, and leaves them pending. */
  add(
    turns: TurnInput | readonly TurnInput[],
    options?: AddOptions & { budget?: Budget /** `false` stores the turns and derives nothing. */; infer?: boolean },
  ): Promise<string[]>;
  /** Works through every pending turn of this scope, buffered ones included. Rejects if the model fails. */
  flush(options?: FlushOptions): Promise<Flushed>;
  /** What this memory and all its scopes have spent since it was opened. */
  usage(): Usage;
}

/** A store with a memory method on it. `Own` is what that method alone offers. */
export type MethodMemory<Own = unknown> = Own &
  Writing &
  Scopes &
  Omit<Memory, "add" | "scope"> & { scope(name: string): MethodMemory<Own> };

/** What a method's own functions are built from. It belongs to one scope. */
export interface Handle {
  read<Value>(use: (view: View) => Promise<Value>, options?: FlushOptions): Promise<Value>;
  /** Runs between units of work, and commits what it stages whole or not at all. */
  change<Value>(use: (work: Work) => Promise<Value>, options?: FlushOptions): Promise<Value>;
  memory: MethodMemory;
}
