import { mean } from "./clock.js";
import type { ContenderProcess } from "./contender-process.js";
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

export async function load(contender: ContenderProcess, batch = BATCH): Promise<number> {
  process.stderr.write(`Loading ${contender.name} with ${contender.size.toLocaleString("en")} turns\n`);
  let total = 0;
  for (let from = 0; from < contender.size; from += batch) {
    total += await contender.run("add", from, Math.min(from + batch, contender.size));
  }
  return total + (batch > 1 ? await contender.run("finish") : 0);
}

async function warmUp(contender: ContenderProcess, asked: readonly string[]): Promise<void> {
  let spent = 0;
  for (const question of asked) if (spent < WARM_UP.ms) spent += await contender.run("search", question);
}

/** Loads the contenders one by one. They then take turns at each question, so that all meet the same disturbances. */
export async function compare(contenders: readonly ContenderProcess[], fill: typeof load = load): Promise<Figures[]> {
  const lanes = [];
  for (const contender of contenders) {
    const times: Record<"search" | "add" | "searchAfterAdd", number[]> = { search: [], add: [], searchAfterAdd: [] };
    const asked = questions(QUESTIONS + ADDED_AFTERWARDS + WARM_UP.questions, contender.size);
    lanes.push({ contender, asked, times, ingestion: await fill(contender) });
    await warmUp(contender, asked.slice(-WARM_UP.questions));
  }
  for (let round = 0; round < QUESTIONS + ADDED_AFTERWARDS; round++) {
    const added = round - QUESTIONS;
    for (const { contender, asked, times } of lanes) {
      if (added >= 0) times.add.push(await contender.run("add", contender.size + added, contender.size + added + 1));
      times[added >= 0 ? "searchAfterAdd" : "search"].push(await contender.run("search", asked[round] ?? ""));
    }
  }
  return Promise.all(
    lanes.map(async ({ contender, times, ingestion }) => ({
      name: contender.name,
      size: contender.size,
      ingestion,
      search: mean(times.search),
      add: mean(times.add),
      searchAfterAdd: mean(times.searchAfterAdd),
      ...(await contender.run("memory")),
      kept: await contender.run("kept"),
    })),
  );
}
