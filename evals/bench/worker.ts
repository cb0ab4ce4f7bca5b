/** Holds one contender, in a process of its own so that its memory and CPU time can be told apart. */
import assert from "node:assert/strict";
import { type Clock, timed } from "./clock.js";
import { type ContenderName, contenders, K } from "./contenders.js";
import type { Embedded, Turn } from "./corpus.js";
import { prepare } from "./prepared.js";

const [name, clock, url] = process.argv.slice(2) as [ContenderName, Clock, string?];
const opening = contenders[name](url);

const jobs = {
  /** Milliseconds to add these turns in one call. */
  async add(batch: (Turn & Embedded)[]) {
    const [contender, turns] = [await opening, batch.map(({ vector: _, ...turn }) => turn)];
    prepare(batch);
    return timed(clock, () => contender.add(turns));
  },
  finish: () => timed(clock, async () => (await opening).finish?.()),
  async search(question: Embedded, floor: number) {
    const contender = await opening;
    prepare([question]);
    return timed(clock, async () => assert.equal((await contender.search(question.text, floor)).length, K));
  },
  async nearest(question: Embedded) {
    prepare([question]);
    return (await opening).nearest?.(question.text);
  },
  /** The whole process, in megabytes. */
  async memory() {
    globalThis.gc?.();
    return { resident: process.memoryUsage.rss() / 1e6, peak: (process.resourceUsage().maxRSS * 1024) / 1e6 };
  },
};
export type Jobs = typeof jobs;

process.on("message", async ([job, ...args]: [keyof Jobs, ...unknown[]]) => {
  process.send?.({ value: await Reflect.apply(jobs[job], undefined, args) });
});

async function end(): Promise<void> {
  await (await opening).remove?.();
  process.exit();
}
process.on("disconnect", end);
// On Ctrl-C the parent ends, and so disconnects.
process.on("SIGINT", () => {});
