import { CORRECTION_REACH, watchedIn, withCompanions } from "../controllers/shared/support/later.js";
import { stretchesAround } from "../core/filter.js";
import { chronologically, idsOf, type MemoryRecord } from "../core/record.js";
import type { Run } from "./runtime/run.js";

/** Records that the search for later ones asks for. */
const LATER_RECORDS = 20;

/** The turns that come soon enough after these to correct them. None, if the backend cannot scan. */
export async function turnsAfter(run: Run, records: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  const or = stretchesAround(records, 1, CORRECTION_REACH);
  return or.length > 0 && run.memory.scans ? run.memory.scan({ kind: "turn", or }) : [];
}

/**
 * Searches for what may correct, replace or cancel the best of some records, and keeps it within the first `places`.
 * An update seldom has the question's words, so the search has the statement's own, and the next turns are read too.
 */
export async function withLater(run: Run, query: string, records: readonly MemoryRecord[], places: number) {
  const watched = watchedIn(query, records);
  const [earliest] = watched.map(({ record }) => record).sort(chronologically);
  if (!earliest?.at) return withCompanions(query, records, [], places);
  const statements = watched.map(({ sentence }) => sentence);
  const later = await run.memory.search([query, ...statements].join(" "), {
    k: LATER_RECORDS,
    filter: { said: { from: earliest.at } },
    exclude: idsOf(records),
    once: true,
  });
  const next = await turnsAfter(
    run,
    watched.map(({ record }) => record),
  );
  return withCompanions(query, records, [...next, ...later], places);
}
