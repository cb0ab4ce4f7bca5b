/** A process that uses a store: `store-worker.ts JOB LOCATION NAME`. It reports on standard output. */
import { randomBytes } from "node:crypto";
import { writeSync } from "node:fs";
import { batch, open, secret, token } from "./crash.js";

const [job = "", location = "", name = ""] = process.argv.slice(2);
const report = (line: string) => writeSync(1, `${line}\n`);

// Loaded ahead, so that kills land in the store's work and not in Node's.
const rivals = job === "churn" ? await import("./interleaving.js") : undefined;
if (rivals) await import("../../graphs/text2mem.js");

report("started");
const store = await open(location);

const jobs: Record<string, () => Promise<void>> = {
  /** Writes in every way until it is killed. */
  async churn() {
    for (let step = 0; ; step++) {
      const key = `${name}x${step}`;
      await store.add(batch(key));
      report(`added ${key}`);
      const held = await store.scan({ kind: "token" });
      await store.write({ put: [token(key)], remove: held.map(({ id }) => id) });
      report(`moved ${key}`);
      const ids = batch(key).map(({ id }) => id);
      const label = () => rivals.tryToManage(store, "label", ids, { add: ["seen"] });
      const ingest = () => rivals.copying(store).flush();
      if (step % 3 !== 1) {
        await ingest();
        if (await label()) report(`labelled ${key}`);
        continue;
      }
      report(`forgetting ${key}`);
      const erase = async () =>
        (step % 2 === 0 && (await rivals.tryToManage(store, "delete", ids, { hard: true }))) ||
        store.forget({ metadata: { secret: secret(key) } });
      await Promise.all([ingest(), label(), erase()]);
      report(`forgot ${key}`);
    }
  },

  /** Adds turns of its own and turns that its rival adds too, as many as standard input says. */
  async race() {
    report("ready");
    const steps = Number((await process.stdin.toArray()).join(""));
    const turn = (id: string) => ({ id, session: "s", at: "2026-03-02T18:00:00Z", text: `Turn ${id}.` });
    for (let step = 0; step < steps; step++) await store.add([turn(`${name}-${step}`), turn(`both-${step}`)]);
  },

  /** Starts a checkpointed run on the thread `name`, and hangs before it composes its answer. */
  async ask() {
    const { checkpointed, QUESTION } = await import("./checkpointed.js");
    const { graph, config } = await checkpointed(store, location, name);
    for await (const step of await graph.stream({ question: QUESTION }, { ...config, streamMode: "tasks" })) {
      if (step.name !== "compose") continue;
      report("composing");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300_000);
    }
  },

  /** Adds more than the disk has room for. */
  async overflow() {
    const text = randomBytes(300_000).toString("base64");
    await store.add({ id: "big", text }).catch(({ code, message }) => report(`${code} ${message}`));
    await store.add({ id: "small", text: "There is room for this." });
  },
};

await jobs[job]?.();
await store.close();
