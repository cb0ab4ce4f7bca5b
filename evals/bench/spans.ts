import { lance } from "../../backends/stores/lance.js";
import type { SearchOptions, Store } from "../../core/backend.js";
import { mean, timed } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { K, newFolder } from "./contenders.js";
import { embeddings, questions, turn, turns } from "./invented-corpus.js";
import { show, target } from "./report.js";

const BATCH = 10_000;
const QUESTIONS = 8;
const WARM_UP = 2;

/** Adds the batches that the store lacks, and ends the load. */
async function fill(store: Store, size: number): Promise<void> {
  for (let from = 0; from < size; from += BATCH) {
    const to = Math.min(from + BATCH, size);
    if ((await store.get([turn(to - 1).id])).length === 0) await store.add(turns(from, to));
  }
  await store.close();
}

/** Ways to ask about all the time on one side of a moment: words to end a question with, and options. */
function openSpans(moment: string): Record<string, [string, SearchOptions]> {
  const month = new Date(moment).toLocaleDateString("en", { month: "long", year: "numeric", timeZone: "UTC" });
  return {
    '"before" a month': [` before ${month}`, {}],
    '"after" a month': [` after ${month}`, {}],
    "a filter on said": ["", { filter: { said: { from: moment } } }],
    "a filter on happened.from": ["", { filter: { happened: { from: moment } } }],
    "a filter on happened.to": ["", { filter: { happened: { to: moment } } }],
  };
}

/** Search over half of a LanceDB store's history, against a search that names no time. */
export async function spans({ clock, sizes, keep }: Settings): Promise<void> {
  const size = Math.max(...sizes);
  const { folder, remove } = keep ? { folder: keep, remove: async () => {} } : newFolder();
  await fill(await lance(folder, { embeddings }), size);
  const store = await lance(folder, { embeddings });
  const ways = { plain: ["", {}], ...openSpans(turn(size >> 1).at) } satisfies ReturnType<typeof openSpans>;
  const lanes = Object.entries(ways).map(([name, [words, options]]) => ({
    name,
    words,
    options,
    times: [] as number[],
  }));
  const undated = questions(2 * (WARM_UP + QUESTIONS) * lanes.length, size).filter((text) => !/\d/.test(text));
  for (let round = 0; round < WARM_UP + QUESTIONS; round++) {
    for (const { words, options, times } of lanes) {
      // Each has a question of its own, or it would find the last one's work in a cache.
      const text = (undated.pop() ?? "").replace("?", `${words}?`);
      const time = await timed(clock, () => store.search(text, { ...options, k: K }));
      if (round >= WARM_UP) times.push(time);
    }
  }
  await store.close().then(remove);

  const [plain, ...others] = lanes.map(({ name, times }) => ({ name, time: mean(times) }));
  console.log(`\nlance, ${show(size)} turns, a plain search: ${show(plain?.time ?? 0)} ms`);
  for (const { name, time } of others) {
    target(`With ${name}, ${show(time)} ms, over that`, time / (plain?.time ?? 0), "at most", 3);
  }
}
