import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as ours from "../../index.js";
import { loadDataset } from "../datasets/load.js";
import { mean, median, timed } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { show } from "./report.js";

/** Of each conversation, at the least. */
const QUESTIONS = 40;
const WARM_UP = 5;
const CONVERSATIONS = 2;

/** Warm keyless answers, over one conversation at a time. Another build takes turns with this one at each question. */
export async function answers({ clock, data = "locomo", against }: Settings): Promise<void> {
  const builds = [{ name: "This build", library: ours, times: [] as number[] }];
  if (against) {
    const library: typeof ours = await import(pathToFileURL(resolve(against, "dist/index.js")).href);
    builds.push({ name: "The other", library, times: [] });
  }
  for (const { turns, questions } of (await loadDataset(data)).conversations.slice(0, CONVERSATIONS)) {
    const lanes = builds.map((build) => ({ ...build, memory: build.library.inMemory() }));
    for (const { memory } of lanes) await memory.add(turns);
    const stride = Math.max(1, Math.floor(questions.length / (QUESTIONS + WARM_UP)));
    for (const [index, { text, now }] of questions.filter((_, index) => index % stride === 0).entries()) {
      for (const { library, memory, times } of lanes) {
        const ms = await timed(clock, () => library.answer(text, memory, { now, model: "local" }));
        if (index >= WARM_UP) times.push(ms);
      }
    }
  }
  for (const { name, times } of builds) {
    console.log(`${name}, ${times.length} answers: median ${show(median(times))} ms, mean ${show(mean(times))} ms`);
  }
}
