import { compare, type Figures, load } from "./compare.js";
import { ContenderProcess, type Settings } from "./contender-process.js";
import type { ContenderName } from "./contenders.js";
import { show, table, target } from "./report.js";

const PEERS: ContenderName[] = ["Orama, hybrid", "Orama, vectors only", "LangChain MemoryVectorStore"];
const SINGLE_ADDS = 2_000;

async function using(
  contenders: ContenderProcess[],
  work: (contenders: ContenderProcess[]) => Promise<void>,
): Promise<void> {
  await work(contenders).finally(() => Promise.all(contenders.map((contender) => contender.stop())));
}

/** Cost may grow a fifth faster than size: 12 times for 10 times the turns. */
function growth(figures: readonly Figures[]): void {
  for (const [index, large] of figures.entries()) {
    const small = figures[index - 1];
    const what = `${large.name}, ${show(large.size)} turns`;
    target(`${what}, search after an add over search`, large.searchAfterAdd / large.search, "at most", 2);
    target(`${what}, share of the exact top 25`, large.kept ?? 0, "at least", 0.95);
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
  const names: ContenderName[] = ["inMemory", ...PEERS];
  const all: Figures[] = [];
  for (const size of settings.sizes) {
    const contenders = names.map((name) => new ContenderProcess(name, size, settings));
    await using(contenders, async () => void all.push(...(await compare(contenders))));
    table(all.slice(-names.length));
  }
  const [ours, ...peers] = all.filter(({ size }) => size === 100_000);
  if (ours) {
    for (const { name, search } of peers) target(`Times as fast as ${name}`, search / ours.search, "at least", 5);
    target("inMemory, 100,000 turns, MB", ours.resident, "at most", 600);
    target("inMemory, 100,000 turns, peak MB", ours.peak, "at most", 600);
  }
  growth(all.filter(({ name }) => name === "inMemory"));
}

export const durable = (name: "lance" | "postgres") => (settings: Settings) =>
  using(
    settings.sizes.map((size) => new ContenderProcess(name, size, settings)),
    async (contenders) => {
      const figures = await compare(contenders);
      table(figures);
      growth(figures);
    },
  );

export function upkeep(settings: Settings): Promise<void> {
  const contenders = [0, 1].map(() => new ContenderProcess("lance", SINGLE_ADDS, settings));
  return using(contenders, async () => {
    const figures = await compare(contenders, (contender) =>
      load(contender, contender === contenders[0] ? undefined : 1),
    );
    const [bulk, single] = figures as [Figures, Figures];
    table([
      { ...bulk, name: "lance, one add" },
      { ...single, name: "lance, an add for each turn" },
    ]);
    target("Search after single adds over search after a bulk load", single.search / bulk.search, "at most", 2);
  });
}
