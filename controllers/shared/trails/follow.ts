/** Hops from record to record through what they share. This is a beam search, and needs no model. */
import { descriptionDepth } from "../../../core/english/descriptions.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { type Signals, weigh } from "../reading/signals.js";
import { type Ground, namesAsked, type Option, starts, steps, stillWanted, type Trail, threadsOf } from "./steps.js";
import { speaksOf } from "./threads.js";
import { TRAIL_START, TRAIL_STEP } from "./weights.js";

export const MAX_HOPS = 4;
/** Records that one hop's search asks for. */
export const HOP_RECORDS = 15;
/** For each hop, how many trails go on. Each costs one search, so their sum bounds the cost of a question. */
const BEAM = [4, 3, 2, 1];
/** A trail less likely than this is not worth a search. */
const LEAST_CHANCE = 0.02;
const RESCUED = { names: 2, records: 3 };
/** Threads in one search. */
const SOUGHT = 6;
/**
 * What a first place in the first search is worth beside a trail's chance, and how fast that falls off. Search is fitted
 * on people's turns, and is trusted less on documents. Tuned for recall@5 on half of MuSiQue and on LoCoMo.
 */
const FIRST_SEARCH = { turn: { worth: 0.5, decay: 1 }, document: { worth: 0.15, decay: 1.5 } };

function worthAt({ speaker }: MemoryRecord, place: number): number {
  const { worth, decay } = FIRST_SEARCH[speaker === undefined ? "document" : "turn"];
  return worth / (1 + place) ** decay;
}

export type HopSearch = (query: string) => Promise<MemoryRecord[]>;

/** A decision that was made on the way, for `evals/fitting/hop-stages.ts`. With no trail, it is where to start. */
export interface Fork {
  trail?: Trail;
  options: Option<string>[];
}

/** A query of this many terms is too specific for a record with two thirds of them to answer it. */
const LONG_QUERY = 8;

/** Whether a query describes something without naming it, or asks more than any of the best records tells. */
export function needsHops(query: string, records: readonly MemoryRecord[]): boolean {
  const wanted = new Set(terms(query)).size;
  const lacksMuch = (record: MemoryRecord) => 3 * stillWanted({ query }, [record]).length > wanted;
  return descriptionDepth(query) > 0 || (wanted >= LONG_QUERY && records.slice(0, 3).every(lacksMuch));
}

/** The trail's likeliest threads, and the words of the question that it has not yet met. */
function queryFrom(ground: Ground, trail: Trail): string | undefined {
  const threads = threadsOf(ground, trail).map(({ thread }) => thread);
  const names = threads.filter(({ named, start }) => named && start > 0);
  const sought = (names.length > 0 ? threads.filter(({ named }) => named) : threads).slice(0, SOUGHT);
  const wanted = new Set(stillWanted(ground, trail.records));
  const rest = ground.query.split(/\s+/).filter((word) => terms(word).some((term) => wanted.has(term)));
  return sought.length > 0 ? `${sought.map(({ text }) => text).join(", ")} ${rest.join(" ")}`.trim() : undefined;
}

/** A softmax over the options, gathered by record. `rest` is the odds of taking none. */
function chancesOf(
  options: readonly Option<string>[],
  weights: Signals<string> & Record<string, number>,
  rest: number,
) {
  const rated = options.map((option) => ({
    ...option,
    id: option.record.id,
    odds: Math.exp(weigh(option.signals, weights)),
  }));
  const sum = (some: typeof rated) => some.reduce((total, { odds }) => total + odds, 0);
  const total = rest + sum(rated);
  return distinct(rated.sort((a, b) => b.odds - a.odds)).map((best) => ({
    ...best,
    chance: sum(rated.filter(({ id }) => id === best.id)) / total,
  }));
}

const likeliest = (trails: readonly Trail[]) => trails.toSorted((a, b) => b.chance - a.chance);

/** The records of the question's names that its first search missed, as it does when common words outweigh a rare one. */
async function rescue(query: string, searched: readonly MemoryRecord[], search: HopSearch): Promise<MemoryRecord[]> {
  const missed = namesAsked({ query }).filter(
    (name) => !searched.some((record) => speaksOf(record, name.terms) === "fully"),
  );
  const lists = missed.slice(0, RESCUED.names).map(async (name) => {
    const found = await search(name.text);
    return found.filter((record) => speaksOf(record, name.terms) === "fully").slice(0, RESCUED.records);
  });
  return (await Promise.all(lists)).flat();
}

/** Every trail that leads on from a first search, likeliest first. */
export async function followTrails(
  query: string,
  searched: readonly MemoryRecord[],
  search: HopSearch,
): Promise<{ trails: Trail[]; forks: Fork[] }> {
  const rescued = await rescue(query, searched, search);
  const first = distinct([...searched, ...rescued]);
  const ground = { query, described: descriptionDepth(query), first, pool: first };
  const forks: Fork[] = [{ options: starts(ground) }];
  const trails: Trail[] = [];
  let frontier = chancesOf(forks[0]?.options ?? [], TRAIL_START, 0).map(
    ({ record, chance }): Trail => ({ records: [record], through: [], chance }),
  );
  trails.push(...frontier.filter(({ records }) => records.some((record) => rescued.includes(record))));
  for (const width of BEAM) {
    const going = likeliest(frontier)
      .filter(({ chance }) => chance >= LEAST_CHANCE)
      .slice(0, width);
    const lists = await Promise.all(
      going.map((trail) => queryFrom(ground, trail)).map((text) => (text ? search(text) : [])),
    );
    ground.pool = distinct([...ground.pool, ...lists.flat()]);
    frontier = going.flatMap((trail, place) => {
      const found = (lists[place] ?? []).flatMap(({ id }) => ground.pool.find((record) => record.id === id) ?? []);
      const options = steps(
        ground,
        trail,
        found.filter((record) => !trail.records.includes(record)),
      );
      forks.push({ trail, options });
      return chancesOf(options, TRAIL_STEP, 1).map(({ record, thread, chance }) => ({
        records: [...trail.records, record],
        through: [...trail.through, ...(thread ? [thread] : [])],
        chance: trail.chance * chance,
      }));
    });
    trails.push(...frontier);
  }
  return { trails: likeliest(trails), forks };
}

/** One ranking of both. A record that hops reached goes only as far up as its trails are likely. */
export function withTrails(first: readonly MemoryRecord[], trails: readonly Trail[]): MemoryRecord[] {
  const worth = new Map(first.map((record, place) => [record, worthAt(record, place)]));
  for (const { records, chance } of trails) {
    // A longer trail's chance is part of that of the shorter one that it goes on from.
    const reached = records.length === 2 ? records : records.slice(-1);
    for (const record of reached) worth.set(record, (worth.get(record) ?? 0) + chance);
  }
  return [...worth]
    .filter(([record, value]) => value > worthAt(record, first.length))
    .sort((a, b) => b[1] - a[1])
    .map(([record]) => record);
}
