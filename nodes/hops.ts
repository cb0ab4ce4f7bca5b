import { followTrails, HOP_RECORDS, needsHops, withTrails } from "../controllers/shared/trails/follow.js";
import { type Link, overturns, statementsCited } from "../controllers/shared/trails/outdated.js";
import { distinct, idsOf, type MemoryRecord } from "../core/record.js";
import type { Citation } from "../core/result.js";
import { terms } from "../core/terms.js";
import { withLater } from "./later.js";
import type { Lookup } from "./runtime/lookup.js";
import type { Run } from "./runtime/run.js";

/** Records that the search for a link's later value asks for, and the most links that are looked into. */
const LATER = { records: 8, links: 5 };

/**
 * Hops on from a search's `records`, through what they share with others, and ranks them all, with whatever came later
 * within the first `places`. It needs no model, and makes a bounded number of searches whatever the store holds.
 * It hops only where the query seems to need it, unless `always` is set.
 */
export async function withHops(
  run: Run,
  query: string,
  records: readonly MemoryRecord[],
  places: number,
  { always = false } = {},
): Promise<MemoryRecord[]> {
  if (records.length === 0 || !(always || needsHops(query, records))) return withLater(run, query, records, places);
  const { trails } = await followTrails(query, records, (text) =>
    run.memory.search(text, { k: HOP_RECORDS, once: true }),
  );
  return withLater(run, query, withTrails(records, trails).slice(0, Math.max(places, records.length)), places);
}

/** The records that overturn one link. They are sought by its sentence, without its value. */
export async function laterThan(memory: Lookup, link: Link): Promise<MemoryRecord[]> {
  const { record, quote, text } = link;
  if (!record.at) return [];
  const search = { k: LATER.records, filter: { said: { from: record.at } }, exclude: [record.id], once: true };
  const query = terms(quote.replace(text, "")).length > 0 ? quote.replace(text, "") : quote;
  return (await memory.search(query, search)).filter((later) => overturns(later, link));
}

/** The records that overturn a link of a chain of citations. An answer that cites one record has no links. */
export async function laterLinks(
  run: Run,
  question: string,
  citations: readonly Citation[],
  held: readonly MemoryRecord[],
): Promise<MemoryRecord[]> {
  const cited = new Set(idsOf(citations));
  const links = cited.size > 1 ? statementsCited(question, citations, held).slice(0, LATER.links) : [];
  const lists = links.map(async (link) => {
    const later = await laterThan(run.memory, link);
    // An answer that cites the later record too has seen the change.
    return later.some(({ id }) => cited.has(id)) ? [] : later;
  });
  return distinct((await Promise.all(lists)).flat());
}
