import { isDeepStrictEqual } from "node:util";
import { answer } from "../../answer.js";
import { inMemory } from "../../backends/stores/in-memory.js";
import { lance } from "../../backends/stores/lance.js";
import type { Store } from "../../core/backend.js";
import { checkTurns } from "../../core/turn.js";
import { sampleHistory } from "../../ingest/sample.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import { timed } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { newFolder } from "./contenders.js";
import { show, target } from "./report.js";

const ROUNDS = 4;
const BATCH = 512;
const AT_ONCE = 50;
const NOW = "2025-11-01";

/** Copies of the sample history, whose English costs the embedder what real turns do. No two texts are the same. */
async function realTurns(from: number, count: number) {
  const sample = checkTurns(await sampleHistory());
  return Array.from({ length: count }, (_, index) => {
    const n = from + index;
    const { speaker, text, at } = sample[n % sample.length] ?? {};
    return { speaker, at, text: `${text} ${n}` };
  });
}

async function sameAtOnce(store: Store): Promise<number> {
  const turns = await store.scan({}, { limit: AT_ONCE });
  const ask = async ({ speaker, text }: (typeof turns)[number]) => {
    const question = `What did ${speaker} say about ${text.split(" ").slice(-5, -1).join(" ")}?`;
    const { text: reply, status, citations, evidence } = await answer(question, store, { model: "local", now: NOW });
    return { reply, status, citations, evidence };
  };
  let same = 0;
  const together = await Promise.all(turns.map(ask));
  for (const [index, turn] of turns.entries()) same += Number(isDeepStrictEqual(await ask(turn), together[index]));
  return same;
}

/** With the local models: what a store adds to the embedder's time, and whether questions disturb each other. */
export async function models({ clock }: Settings): Promise<void> {
  const embeddings = localEmbeddings();
  const { folder, remove } = newFolder();
  const stores = Object.entries({ inMemory: inMemory({ embeddings }), lance: await lance(folder, { embeddings }) });
  const lanes = stores.map(([name, store]) => ({ name, store, time: 0 }));
  let bare = 0;
  await embeddings.embedQuery("Warming up.");
  for (let round = 0; round < ROUNDS; round++) {
    const turns = await realTurns(round * BATCH, BATCH);
    bare += await timed(clock, () => embeddings.embedDocuments(turns.map(({ text }) => text)));
    for (const lane of lanes) lane.time += await timed(clock, () => lane.store.add(turns));
  }
  console.log(`\nThe bare embedder: ${show((ROUNDS * BATCH * 1000) / bare)} turns a second`);
  for (const { name, store, time } of lanes) {
    target(`${name}, ingestion as a share of the embedder's speed`, bare / time, "at least", 0.8);
    target(`${name}, answers that are the same at once as alone`, await sameAtOnce(store), "at least", AT_ONCE);
    await store.close();
  }
  await remove();
}
