import { mean } from "./clock.js";
import type { ContenderProcess } from "./contender-process.js";
import type { Embedded } from "./corpus.js";
import { type Question, solvedQuestions } from "./recall.js";

/** Ends at whichever comes first. */
const WARM_UP = { questions: 50, ms: 5_000 };
const BATCH = 2_000;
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
  /** The share of the exact top 25 that our search by vector returns. */
  kept: number;
}

function add(contender: ContenderProcess, from: number, to: number): Promise<number> {
  const turns = Array.from({ length: to - from }, (_, n) => contender.corpus.turn(from + n));
  return contender.run("add", turns);
}

const search = (contender: ContenderProcess, question: Question) => contender.run("search", question, question.floor);

export async function load(contender: ContenderProcess, batch = BATCH): Promise<number> {
  process.stderr.write(`Loading ${contender.label} with ${contender.size.toLocaleString("en")} turns\n`);
  let total = 0;
  for (let from = 0; from < contender.size; from += batch) {
    total += await add(contender, from, Math.min(from + batch, contender.size));
  }
  return total + (batch > 1 ? await contender.run("finish") : 0);
}

async function warmUp(contender: ContenderProcess, asked: readonly Embedded[]): Promise<void> {
  let spent = 0;
  for (const question of asked) if (spent < WARM_UP.ms) spent += await contender.run("search", question, 0);
}

async function keptBy(contender: ContenderProcess, asked: readonly Question[]): Promise<number> {
  const shares = [];
  for (const question of asked) {
    const found = await contender.run("nearest", question);
    shares.push(question.exact.filter((id) => found?.includes(id)).length / question.exact.length);
  }
  return mean(shares);
}

/** Loads the contenders one by one. They then take turns at each question, so that all meet the same disturbances. */
export async function compare(contenders: readonly ContenderProcess[], fill: typeof load = load): Promise<Figures[]> {
  const rounds = QUESTIONS + ADDED_AFTERWARDS;
  const solved = new Map<number, Question[]>();
  const lanes = [];
  for (const contender of contenders) {
    const { corpus, size } = contender;
    const asked = solved.get(size) ?? (await solvedQuestions(corpus, rounds, size));
    solved.set(size, asked);
    const times: Record<"search" | "add" | "searchAfterAdd", number[]> = { search: [], add: [], searchAfterAdd: [] };
    lanes.push({ contender, asked, times, ingestion: await fill(contender) });
    await warmUp(contender, (await corpus.questions(rounds + WARM_UP.questions, size)).slice(rounds));
  }
  for (let round = 0; round < rounds; round++) {
    const added = round - QUESTIONS;
    for (const { contender, asked, times } of lanes) {
      if (added >= 0) times.add.push(await add(contender, contender.size + added, contender.size + added + 1));
      times[added >= 0 ? "searchAfterAdd" : "search"].push(await search(contender, asked[round] as Question));
    }
  }
  return Promise.all(
    lanes.map(async ({ contender, asked, times, ingestion }) => ({
      name: contender.label,
      size: contender.size,
      ingestion,
      search: mean(times.search),
      add: mean(times.add),
      searchAfterAdd: mean(times.searchAfterAdd),
      ...(await contender.run("memory")),
      kept: await keptBy(contender, asked),
    })),
  );
}
