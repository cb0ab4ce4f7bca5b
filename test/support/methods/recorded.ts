import { readFileSync } from "node:fs";
import { sampleHistory } from "../../../ingest/sample.js";
import { type Exchange, linesShown, player } from "../recording.js";
import { fileOf, replyingWith } from "./scripted.js";

/** What a chat model was shown, and replied, while one method worked through part of the sample history. */
export interface Recording {
  /** Ids in the sample history. */
  turns: string[];
  options: object;
  /** Searched for afterwards, with no options, so that a guided search's calls are recorded too. */
  queries: string[];
  exchanges: Exchange[];
}

export const recordingOf = (method: string) =>
  new URL(`../../fixtures/methods/${fileOf(method)}.json`, import.meta.url);

export const readRecording = (method: string): Recording => JSON.parse(readFileSync(recordingOf(method), "utf8"));

export const sampleTurns = async (ids: readonly string[]) =>
  (await sampleHistory()).filter(({ id }) => ids.includes(id));

/**
 * The turns of a recording, and options whose model gives its replies again. Use them with the default embedder.
 * The test fails if a prompt shows data that no reply was recorded for.
 */
export async function recorded(method: string) {
  const { turns, options, queries, exchanges } = readRecording(method);
  const { play, check } = player(exchanges, `test/support/methods/record.ts ${method}`);
  (await import("vitest")).onTestFinished(check);
  const model = replyingWith((name, shown) => play(name, linesShown(shown)));
  return { turns: await sampleTurns(turns), queries, options: { ...options, model } };
}
