import { compare, type Figures, load } from "./compare.js";
import { ContenderProcess, type Settings } from "./contender-process.js";
import type { ContenderName } from "./contenders.js";
import { type Corpus, inOneSession } from "./corpus.js";
import { invented } from "./invented-corpus.js";
import { show, table, target } from "./report.js";

const PEERS: ContenderName[] = ["Orama, hybrid", "Orama, vectors only", "LangChain MemoryVectorStore"];
const SINGLE_ADDS = 2_000;

const corpusOf = async ({ data }: Settings): Promise<Corpus> =>
  data ? (await import("./real-corpus.js")).realCorpus(data) : invented;

async function measure(contenders: ContenderProcess[], fill?: typeof load): Promise<Figures[]> {
  const figures = await compare(contenders, fill).finally(() => Promise.all(contenders.map((one) => one.stop())));
  table(figures);
  return figures;
}

const oneSessionOf = (name: ContenderName) => `${name}, one session`;
const named = (figures: readonly Figures[], wanted: string) => figures.filter(({ name }) => name === wanted);

/** For each size that both were timed at, how many times as long the first took to search. */
function searchRatios(figures: readonly Figures[], name: string, yardstick: string, bound: number): void {
  for (const { size, search } of named(figures, name)) {
    const other = named(figures, yardstick).find((one) => one.size === size);
    if (other)
      target(`${name} over ${yardstick}, ${show(size)} turns, search`, search / other.search, "at most", bound);
  }
}

/** Cost may grow a fifth faster than size: 12 times for 10 times the turns. */
function growth(figures: readonly Figures[]): void {
  for (const [index, large] of figures.entries()) {
    const small = figures[index - 1];
    const what = `${large.name}, ${show(large.size)} turns`;
    target(`${what}, search after an add over search`, large.searchAfterAdd / large.search, "at most", 2);
    target(`${what}, share of the exact top 25`, large.kept, "at least", 0.95);
    if (!small) continue;
    for (const cost of ["ingestion", "search", "resident"] as const) {
      const name = `${what} over ${show(small.size)}, ${cost === "resident" ? "memory" : cost}`;
      target(name, large[cost] / small[cost], "at most", (6 * large.size) / small.size / 5);
    }
    if (large.size === 1e6)
      target(`${what} over ${show(small.size)}, search`, large.search / small.search, "at most", 3);
  }
}

export async function memory(settings: Settings): Promise<void> {
  const corpus = await corpusOf(settings);
  const all: Figures[] = [];
  for (const size of settings.sizes) {
    const figures = await measure([
      new ContenderProcess("inMemory", size, corpus, settings),
      new ContenderProcess("inMemory", size, inOneSession(corpus), settings, oneSessionOf("inMemory")),
      ...PEERS.map((name) => new ContenderProcess(name, size, corpus, settings)),
    ]);
    all.push(...figures);
  }
  const [ours, , ...peers] = all.filter(({ size }) => size === 100_000);
  if (ours) {
    for (const { name, search } of peers) target(`Times as fast as ${name}`, search / ours.search, "at least", 15);
    target("inMemory, 100,000 turns, MB", ours.resident, "at most", 600);
    target("inMemory, 100,000 turns, peak MB", ours.peak, "at most", 600);
  }
  searchRatios(all, oneSessionOf("inMemory"), "inMemory", 1.5);
  growth(named(all, "inMemory"));
}

export const durable = (name: "lance" | "postgres") => async (settings: Settings) => {
  const { sizes, oneSession } = settings;
  const corpus = await corpusOf(settings);
  const figures = await measure([
    ...sizes.map((size) => new ContenderProcess(name, size, corpus, settings)),
    ...(oneSession ? sizes : []).map(
      (size) => new ContenderProcess(name, size, inOneSession(corpus), settings, oneSessionOf(name)),
    ),
    ...(name === "lance" ? [new ContenderProcess("inMemory", 10_000, corpus, settings)] : []),
  ]);
  searchRatios(figures, name, "inMemory", 4);
  searchRatios(figures, oneSessionOf(name), name, 1.5);
  growth(named(figures, name));
};

export async function upkeep(settings: Settings): Promise<void> {
  const corpus = await corpusOf(settings);
  const contenders = ["lance, one add", "lance, an add for each turn"].map(
    (label) => new ContenderProcess("lance", SINGLE_ADDS, corpus, settings, label),
  );
  const figures = await measure(contenders, (contender) =>
    load(contender, contender === contenders[0] ? undefined : 1),
  );
  const [bulk, single] = figures as [Figures, Figures];
  target("Search after single adds over search after a bulk load", single.search / bulk.search, "at most", 2);
}
