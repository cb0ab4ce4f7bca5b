/** Runs operations side by side on two handles, and compares the store with what their callers were told. */
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { inMemory } from "../backends/stores/in-memory.js";
import { lance } from "../backends/stores/lance.js";
import { postgres } from "../backends/stores/postgres.js";
import { STATUSES } from "../core/record.js";
import { filesHolding, scratch } from "./support/folders.js";
import { copying, tryToManage } from "./support/interleaving.js";
import { newSchema, postgresServer } from "./support/servers.js";

const { folder, remove } = scratch();
const server = await postgresServer();
afterAll(remove);
afterAll(server.stop);

const options = { embeddings: false, onWarning() {} } as const;
const [path, schema, shared] = [folder(), newSchema(), inMemory(options)];
const TURNS = 4;

const Step = fc.record({
  op: fc.constantFrom("resend", "forget", "erase", "label", "label", "hide", "merge", "ingest", "ingest"),
  turn: fc.nat(TURNS - 1),
  handle: fc.nat(1),
  /** Each write of the step waits for this many milliseconds, which lets others come between its read and its write. */
  lag: fc.nat(25),
});
const Rounds = fc.array(fc.array(Step, { minLength: 2, maxLength: 4 }), { minLength: 2, maxLength: 3 });

const lagging = (store, lag) =>
  Object.fromEntries(
    Object.entries(store).map(([name, call]) => [
      name,
      /^(add|write|forget)$/.test(name) ? (...given) => sleep(lag).then(() => call(...given)) : call,
    ]),
  );

let runs = 0;

async function play(handles, rounds, files?: string) {
  const scope = `run-${runs++}`;
  const turns = Array.from({ length: TURNS }, (_, n) => ({ id: `t${n}`, text: `Secret zq${runs}x${n}qz.` }));
  const store = handles[0].scope(scope);
  await store.add(turns);
  // The reference. Nothing is erased twice over or stored again, so the order of the steps does not matter to it.
  const model = turns.map((turn) => ({ ...turn, erased: false, hidden: false, merged: false, tags: [] }));
  let labels = 0;

  async function perform({ op, turn, handle, lag }) {
    const slow = lagging(handles[handle].scope(scope), lag);
    const [own, next] = [model[turn], model[(turn + 1) % TURNS]];
    const tag = `tag${labels++}`;
    const applies = (verb, args?, ids = [own.id]) => tryToManage(slow, verb, ids, args);
    if (op === "resend") await slow.add(turns, { skipErased: true });
    if (op === "ingest") await copying(slow).flush();
    if (op === "forget" && (await slow.forget({ ids: own.id }))) own.erased = true;
    if (op === "erase" && (await applies("delete", { hard: true }))) own.erased = true;
    if (op === "hide" && (await applies("delete"))) own.hidden = true;
    if (op === "label" && (await applies("label", { add: [tag] }))) own.tags.push(tag);
    if (op === "merge" && (await applies("merge", {}, [own.id, next.id]))) own.merged = next.merged = true;
  }

  for (const round of rounds) {
    await Promise.all(round.map(perform));
    const records = await store.scan({ status: STATUSES });
    for (const { id, text, erased, hidden, merged, tags } of model) {
      const turn = records.find((record) => record.id === id);
      const holding = records.filter((record) => record.text.includes(text) || record.sources.includes(id));
      const inSight = holding.filter(({ status }) => !status);
      if (erased) expect(holding, `${id} came back`).toEqual([]);
      else expect(turn?.tags?.toSorted() ?? [], `${id} lost a tag`).toEqual(tags.toSorted());
      if (erased && files) expect(filesHolding(files, text)).toEqual([]);
      if (hidden && !merged) expect(inSight, `${id} is in sight`).toEqual([]);
      if (!erased && !hidden) expect(inSight, `${id} was lost`).not.toEqual([]);
    }
  }

  await copying(store).flush();
  const facts = await store.scan({ kind: "fact" });
  for (const { id } of await store.scan({ kind: "turn" })) {
    expect(facts.filter(({ sources }) => sources.includes(id))).toHaveLength(1);
  }
}

test.each([
  ["in memory", 60, async () => shared],
  ["on LanceDB", 6, () => lance(path, options), path],
  ["on PostgreSQL", 12, () => postgres(server.pool, { ...options, schema })],
])("%s, nothing is lost and nothing erased comes back", async (_, numRuns, open, files?) => {
  const handles = [await open(), await open()];
  const property = fc.asyncProperty(Rounds, (rounds) => play(handles, rounds, files));
  await fc.assert(property, { numRuns, seed: 17, endOnFailure: true });
  for (const handle of handles) await handle.close();
});
