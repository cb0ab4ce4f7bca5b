/** Reading for methods whose records are meant to be put before a model, with the turns as one tier among them. */
import type { MemoryRecord } from "../../../core/record.js";
import { inTurn } from "./guided.js";
import type { Search } from "./search.js";

/** With the default embedder, sentences that have nothing to do with each other seldom reach this cosine. */
const UNRELATED = 0.15;
/** How much closer the best turn must be to come before the best record. */
const CLEARLY = 0.1;

/**
 * Leads with a ranking of a method's records, at `share` of the places. A preference or an episode that bears on a
 * request is seldom as close to it as some turn, so each leads unless it is unrelated.
 */
export async function leadWith(search: Search, own: readonly MemoryRecord[], share: number): Promise<MemoryRecord[]> {
  const related = own.filter(({ similarity = UNRELATED }) => similarity >= UNRELATED);
  const ranked = await search.lead(related, { share, trusted: true });
  const turn = ranked.find(({ kind }) => kind === "turn");
  const isBest = turn && (turn.similarity ?? -1) > (related[0]?.similarity ?? 1) + CLEARLY;
  return inTurn(isBest ? [turn] : [], ranked, own);
}

/** Two facts for each episode, as both Nemori and RecMem read them. */
export async function episodesAndFacts(search: Search, share: number): Promise<MemoryRecord[]> {
  const tier = async (kind: string, stride: number) =>
    (await search.find(search.query, { kind })).map((record, index) => ({ record, place: index * stride }));
  const placed = (await Promise.all([tier("fact", 1), tier("episode", 2)])).flat();
  return leadWith(
    search,
    placed.sort((a, b) => a.place - b.place).map(({ record }) => record),
    share,
  );
}

/** Puts before each turn the records, named by their ids, that it should not be read without. */
export async function withNews(
  search: Search,
  ranking: readonly MemoryRecord[],
  newsOf: (turn: MemoryRecord) => string[],
) {
  const news = ranking.map((record) => (record.kind === "turn" ? newsOf(record) : []));
  const ids = news.flat();
  if (ids.length === 0) return [...ranking];
  const allowed = new Map((await search.scan({ ids })).map((record) => [record.id, record]));
  return inTurn(
    ranking.flatMap((record, place) => {
      const before = (news[place] ?? []).flatMap((id) => allowed.get(id) ?? []);
      // It matters as much as the turn, though it may share no word with the query.
      return [...before.map((one) => ({ ...one, similarity: record.similarity })), record];
    }),
  );
}
