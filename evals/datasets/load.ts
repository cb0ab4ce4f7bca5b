import { createHash } from "node:crypto";
import { basename, dirname, join } from "node:path";
import type { z } from "zod";
import { RecollectError } from "../../core/errors.js";
import { type CheckedTurn, checkTurns, type TurnInput } from "../../core/turn.js";
import type { ReadOptions } from "../../ingest/draft.js";
import { samplePath } from "../../ingest/sample.js";
import type { Contents, Dataset } from "./dataset.js";
import { readBenchmark } from "./detect.js";
import { readItems } from "./files.js";
import { withMovedQuestions } from "./moved.js";
import { type OwnQuestion, readOwn } from "./own.js";
import { sources, withDownload } from "./sources.js";

/** A history and questions about it, each as a list or as the path of a file. */
export interface OwnData {
  history: string | readonly TurnInput[];
  questions: string | readonly z.input<typeof OwnQuestion>[];
  /** How to read the history, as for `recollect import`. */
  read?: ReadOptions;
}

async function readHistory(path: string, options: ReadOptions): Promise<CheckedTurn[]> {
  const { readTurns } = await import("../../ingest/read.js");
  const turns: CheckedTurn[] = [];
  for await (const turn of readTurns(path, options)) turns.push(turn);
  return turns;
}

async function readOwnData({ history, questions, read = {} }: OwnData): Promise<Contents> {
  const turns = typeof history === "string" ? await readHistory(history, read) : checkTurns(history, read);
  const items =
    typeof questions === "string"
      ? await readItems(questions)
      : [questions].flat().map((value, index) => ({ value, place: `question ${index + 1}` }));
  if (turns.length === 0) throw new RecollectError("INVALID_INPUT", "The history has no turns. Give it some.");
  return readOwn(typeof history === "string" ? basename(history) : "Your history", turns, items, read.timeZone);
}

async function read(source: string | OwnData, signal?: AbortSignal): Promise<Contents> {
  if (typeof source !== "string") return readOwnData(source);
  const published = sources.get(source);
  if (published) return withDownload(source, published, readBenchmark, signal);
  if (source !== "sample") return readBenchmark(source);
  const questions = join(dirname(samplePath()), "questions.jsonl");
  return { ...(await readOwnData({ history: samplePath(), questions })), name: "Sample history" };
}

/** Reads a data set by name, downloading it if need be, or from a path, whose format is detected. */
export async function loadDataset(
  source: string | OwnData,
  { moved, signal }: { moved?: boolean; signal?: AbortSignal } = {},
): Promise<Dataset> {
  const given = await read(source, signal);
  const contents = moved ? withMovedQuestions(given) : given;
  const hash = createHash("sha256");
  for (const conversation of contents.conversations) hash.update(JSON.stringify(conversation));
  return { ...contents, hash: hash.digest("hex") };
}
