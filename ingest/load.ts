import { isDeepStrictEqual } from "node:util";
import type { CallOptions, Store } from "../core/backend.js";
import type { Warning } from "../core/errors.js";
import { repeats } from "../core/turn.js";
import type { ReadOptions, SkipReason } from "./draft.js";
import { type Entry, readEntries } from "./read.js";
import type { Input } from "./source.js";

/** What some files hold, known before anything is written. */
export interface Survey {
  /** Turns, and the records of our own exports. */
  entries: number;
  /** Turns that will be dated at the time of import. */
  undated: number;
  /** The names under which turns have metadata, which is stored and not searched. */
  metadata: Set<string>;
  /** The first few, to show how the files were understood. */
  opening: Entry[];
  /** For each reason, how many were skipped and where the first was. */
  skipped: Partial<Record<SkipReason, { count: number; first: string }>>;
  warnings: Warning[];
}

export interface Loaded {
  added: number;
  alreadyHad: number;
  replaced: number;
  /** With `skipErased`: how many were left out. */
  erased?: number;
}

interface Progress {
  onProgress?: (entries: number) => void;
}

type LoadOptions = CallOptions & Progress & { skipErased?: boolean };

const OPENING = 5;
const METADATA_NAMES = 12;
/** One write: large enough for a store on disk, and small enough that a killed import loses seconds of work. */
const BATCH = { entries: 1_024, characters: 4_000_000 };

const contentOf = (entry: Entry) => ("turn" in entry ? entry.turn : entry.record);

/** Reads files to their ends and keeps only counts, so that bad input is found while the store is untouched. */
export async function survey(inputs: readonly Input[], options: ReadOptions & Progress): Promise<Survey> {
  const found: Survey = { entries: 0, undated: 0, metadata: new Set(), opening: [], skipped: {}, warnings: [] };
  const entries = readEntries(inputs, {
    ...options,
    onWarning: (warning) => found.warnings.push(warning),
    onSkip({ reason, place }) {
      found.skipped[reason] ??= { count: 0, first: place };
      found.skipped[reason].count++;
    },
  });
  for await (const entry of entries) {
    if (found.entries++ < OPENING) found.opening.push(entry);
    if ("turn" in entry && entry.turn.at === undefined) found.undated++;
    for (const name of Object.keys(("turn" in entry && entry.turn.metadata) || {})) {
      if (found.metadata.size < METADATA_NAMES) found.metadata.add(name);
    }
    options.onProgress?.(found.entries);
  }
  return found;
}

async function* batchesOf(entries: AsyncIterable<Entry>): AsyncIterable<Entry[]> {
  let batch: Entry[] = [];
  let characters = 0;
  for await (const entry of entries) {
    batch.push(entry);
    characters += contentOf(entry).text.length;
    if (batch.length < BATCH.entries && characters < BATCH.characters) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  if (batch.length > 0) yield batch;
}

/** Stores entries a batch at a time. What the store has already is left alone, so a second run ends a broken one. */
export async function load(entries: AsyncIterable<Entry>, store: Store, options: LoadOptions = {}) {
  const { onProgress, skipErased, ...call } = options;
  const loaded: Loaded = { added: 0, alreadyHad: 0, replaced: 0 };
  let done = 0;
  for await (const batch of batchesOf(entries)) {
    const ids = batch.map((entry) => contentOf(entry).id);
    const stored = new Map((await store.get(ids, call)).map((record) => [record.id, record]));
    const fresh = batch.filter((entry) => {
      const earlier = stored.get(contentOf(entry).id);
      const isKnown = "turn" in entry ? repeats(entry.turn, earlier) : isDeepStrictEqual(entry.record, earlier);
      if (isKnown) loaded.alreadyHad++;
      return !isKnown;
    });
    const put = fresh.flatMap((entry) => ("record" in entry ? entry.record : []));
    const turns = fresh.flatMap((entry) => ("turn" in entry ? entry.turn : []));
    if (put.length > 0) await store.write({ put }, { ...call, skipErased });
    const adding = { ...call, skipErased, onProgress: (step: { done: number }) => onProgress?.(done + step.done) };
    if (turns.length > 0) await store.add(turns, adding);
    const texts = skipErased && new Map((await store.get(ids, call)).map(({ id, text }) => [id, text]));
    for (const { id, text } of fresh.map(contentOf)) {
      if (texts && texts.get(id) !== text) loaded.erased = (loaded.erased ?? 0) + 1;
      else loaded[stored.has(id) ? "replaced" : "added"]++;
    }
    done += batch.length;
    onProgress?.(done);
  }
  return loaded;
}
