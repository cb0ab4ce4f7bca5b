/** Runs of a controller, or of `manage`, on the sample history, as a chat model made them. */
import { readFileSync } from "node:fs";
import { inMemory } from "../../backends/stores/in-memory.js";
import type { Store } from "../../core/backend.js";
import { sampleHistory } from "../../ingest/sample.js";
import { type Exchange, player } from "./recording.js";

export interface RecordedRun {
  /** A controller's name, or "manage". */
  controller: string;
  question: string;
  history?: string[];
  now: string;
  /** "compact" for a weak model. */
  form?: "compact";
  /** What each search found: ids with their scores, best first. */
  searches: { query: string; found: string }[];
  exchanges: Exchange[];
}

export const runsFile = (name: string) => new URL(`../fixtures/${name}-replies.json`, import.meta.url);

export const recordedRuns = (name: string): RecordedRun[] => JSON.parse(readFileSync(runsFile(name), "utf8"));

/**
 * The sample history, whose searches find what they found when recorded, so that a change of ranking needs no new
 * recording. Any other search is made afresh, and added to `searches`.
 */
export async function pinnedSample(searches: RecordedRun["searches"]): Promise<Store> {
  const store = inMemory({ embeddings: false });
  await store.add(await sampleHistory());
  const left = [...searches];
  const search: Store["search"] = async (query, options) => {
    const place = left.findIndex((recorded) => recorded.query === query);
    const [made = { query, found: "" }] = place < 0 ? [] : left.splice(place, 1);
    if (place < 0) {
      searches.push(made);
      made.found = (await store.search(query, options))
        .map(({ id, score = 0 }) => `${id}:${score.toFixed(4)}`)
        .join(" ");
    }
    const scores = new Map([...made.found.matchAll(/(\S+):(\S+)/g)].map(([, id = "", score]) => [id, Number(score)]));
    return (await store.get([...scores.keys()])).map((record) => ({ ...record, score: scores.get(record.id) }));
  };
  return new Proxy(store, {
    get: (_, name: keyof Store) => (name === "search" ? search : (store[name]?.bind?.(store) ?? store[name])),
  });
}

/** The memory and options that make a recorded run again. The test fails if a prompt shows other data. */
export async function replaying(name: string, question: string) {
  const [{ onTestFinished }, { serving }, { chatReasoner }] = await Promise.all([
    import("vitest"),
    import("./chat-judgment.js"),
    import("../../models/chat/reasoner.js"),
  ]);
  const run = recordedRuns(name).find((one) => one.question === question);
  if (!run) throw new Error(`${name}-replies.json has no run of ${JSON.stringify(question)}.`);
  const { controller, history, now, form, searches, exchanges } = run;
  const { play, check } = player(exchanges, `test/support/record-runs.ts ${name}`);
  const { model, requests } = await serving(
    ({ name, request }) => play(name, request.messages.at(-1)?.content.split("\n") ?? []) as object,
  );
  onTestFinished(check);
  const options = {
    now,
    model: chatReasoner(model, { form }),
    ...(controller !== "manage" && { controller, history }),
  };
  return { memory: await pinnedSample(searches), options, requests, exchanges };
}
