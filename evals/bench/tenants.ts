import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "../../core/backend.js";
import { mean, timed } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { newFolder } from "./contenders.js";
import { embeddings, questions, turn, turns } from "./invented-corpus.js";
import { show, target } from "./report.js";

const SCOPES = 100;
const HISTORY = 20;
/** As `recollect import` writes. */
const IMPORTED_TOGETHER = 1_024;
/** Quiet and busy phases alternate, so that whatever else the machine does weighs on both. */
const ROUNDS = 4;
const PHASE_MS = 30_000;
/** Requests that are timed one by one, to set the rate of the rest. */
const WARMING = 40;
/** The share of the time for which the other scopes' requests keep a quiet store at work. */
const UTILISATION = 0.25;

type Times = Record<"add" | "search", number[]>;

const percentile95 = (times: readonly number[]) =>
  times.toSorted((a, b) => a - b)[Math.ceil(0.95 * times.length) - 1] ?? Number.NaN;

/** Adds to a scope for as long as some other work lasts, and resolves to the number of turns. */
async function importDuring(scope: Store, first: number, work: Promise<unknown>): Promise<number> {
  let isOver = false;
  const ended = work.finally(() => (isOver = true));
  let next = first;
  for (; !isOver; next += IMPORTED_TOGETHER) await scope.add(turns(next, next + IMPORTED_TOGETHER));
  await ended;
  return next;
}

async function measure(name: string, store: Store): Promise<void> {
  const others = Array.from({ length: SCOPES - 1 }, (_, user) => store.scope(`user-${user}`));
  const asked = questions(others.length, HISTORY);
  let said = HISTORY;
  const requests = others.flatMap((scope, user) => [
    { kind: "add" as const, send: () => scope.add(turn(said++)) },
    { kind: "search" as const, send: () => scope.search(asked[user] ?? "") },
  ]);
  for (const scope of others) await scope.add(turns(0, HISTORY));
  const warming = [];
  for (const { send } of requests.slice(-WARMING)) warming.push(await timed("wall", send));
  const interval = mean(warming) / UTILISATION;
  let sent = 0;

  /** Requests are due by the clock and are timed from then, so a stall counts against every one that it delays. */
  async function phase(times: Times): Promise<void> {
    const start = performance.now();
    const answered = Array.from({ length: PHASE_MS / interval }, async (_, place) => {
      const { kind, send } = requests[sent++ % requests.length] as (typeof requests)[number];
      await sleep(place * interval);
      await send();
      times[kind].push(performance.now() - start - place * interval);
    });
    await Promise.all(answered);
  }

  const quiet: Times = { add: [], search: [] };
  const busy: Times = { add: [], search: [] };
  let imported = 0;
  for (let round = 0; round < ROUNDS; round++) {
    await phase(quiet);
    imported = await importDuring(store.scope("importer"), imported, phase(busy));
  }

  console.log(
    `\n${name}: ${sent} requests, one every ${show(interval)} ms, ${show(imported)} turns imported, load ${show(loadavg()[0] ?? 0)}`,
  );
  // On a busy machine so few requests fit into the phases that their percentiles mean little.
  target(`${name}, searches timed beside the import`, busy.search.length, "at least", 100);
  for (const kind of ["add", "search"] as const) {
    const [before, during] = [percentile95(quiet[kind]), percentile95(busy[kind])];
    const what = `${name}, 95th percentile of ${kind}, ${show(during)} ms beside an import over ${show(before)} ms`;
    target(what, during / before, "at most", 3);
  }
}

/** How much one scope's import slows the other 99, all on one handle. */
export const tenants = {
  async lance(): Promise<void> {
    const { folder, remove } = newFolder();
    const store = await (await import("../../backends/stores/lance.js")).lance(folder, { embeddings });
    await measure("lance", store).finally(() => store.close().then(remove));
  },

  async postgres({ postgres: connectionString }: Settings): Promise<void> {
    const pool = new (await import("pg")).default.Pool({ connectionString });
    const schema = `recollect_bench_${process.pid}`;
    const store = await (await import("../../backends/stores/postgres.js")).postgres(pool, { schema, embeddings });
    try {
      await measure("postgres", store);
    } finally {
      await store.close();
      await pool.query(`DROP SCHEMA ${schema} CASCADE`).finally(() => pool.end());
    }
  },
};
