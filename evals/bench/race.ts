import { mean } from "./clock.js";
import type { Entrant } from "./contender-process.js";
import { BATCH, questions } from "./corpus.js";

/** Ends at whichever comes first. */
const WARM_UP = { questions: 50, ms: 2_000 };
const QUESTIONS = 25;
const ADDED_AFTERWARDS = 5;

/** Times are milliseconds, and memory is megabytes. */
export interface Figures {
  name: string;
  size: number;
  ingestion: number;
  search: number;
  /** One more turn, and a search straight after it. */
  add: number;
  searchAfterAdd: number;
  resident: number;
  peak: number;
  /** The share of the exact top 25 that search by vector returns. */
  kept?: number;
}

export async function load(entrant: Entrant, batch = BATCH): Promise<number> {
  process.stderr.write(`Loading ${entrant.name} with ${entrant.size.toLocaleString("en")} turns\n`);
  let total = 0;
  for (let from = 0; from < entrant.size; from += batch) {
    total += await entrant.run("add", from, Math.min(from + batch, entrant.size));
  }
  return total + (batch > 1 ? await entrant.run("finish") : 0);
}

async function warmUp(entrant: Entrant, asked: readonly string[]): Promise<void> {
  let spent = 0;
  for (const question of asked) if (spent < WARM_UP.ms) spent += await entrant.run("search", question);
}

/** Loads the entrants one by one. They then take turns at each question, so that all meet the same disturbances. */
export async function race(entrants: readonly Entrant[], fill: typeof load = load): Promise<Figures[]> {
  const lanes = [];
  for (const entrant of entrants) {
    const times: Record<"search" | "add" | "searchAfterAdd", number[]> = { search: [], add: [], searchAfterAdd: [] };
    const asked = questions(QUESTIONS + ADDED_AFTERWARDS + WARM_UP.questions, entrant.size);
    lanes.push({ entrant, asked, times, ingestion: await fill(entrant) });
    await warmUp(entrant, asked.slice(-WARM_UP.questions));
  }
  for (let round = 0; round < QUESTIONS + ADDED_AFTERWARDS; round++) {
    const added = round - QUESTIONS;
    for (const { entrant, asked, times } of lanes) {
      if (added >= 0) times.add.push(await entrant.run("add", entrant.size + added, entrant.size + added + 1));
      times[added >= 0 ? "searchAfterAdd" : "search"].push(await entrant.run("search", asked[round] ?? ""));
    }
  }
  return Promise.all(
    lanes.map(async ({ entrant, times, ingestion }) => ({
      name: entrant.name,
      size: entrant.size,
      ingestion,
      search: mean(times.search),
      add: mean(times.add),
      searchAfterAdd: mean(times.searchAfterAdd),
      ...(await entrant.run("memory")),
      kept: await entrant.run("kept"),
    })),
  );
}
