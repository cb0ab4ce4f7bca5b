import { asksAdvice } from "../../../core/english/standing.js";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Search } from "../parts/search.js";
import { withNews } from "../parts/tiers.js";
import type { Revision } from "../parts/tree.js";
import { headsOf, LEAF, type Leaf, type Profiles, profilesOf } from "./profile.js";

/** Each leaf that has dropped what a turn told it: as it is now, the revision that dropped it, and the terms lost. */
function changesTo(turn: MemoryRecord, profiles: Profiles) {
  const said = new Set(terms(turn.text));
  const holds = ({ removed, value }: Revision<Leaf>) => (removed ? [] : terms(value.value));
  return profiles.revisions.flatMap((made) => {
    if (!made.by.includes(turn.id)) return [];
    const line = profiles.revisions.filter(({ node }) => node === made.node);
    const place = line.indexOf(made);
    const known = line.slice(0, place).slice(-1).flatMap(holds);
    const told = holds(made).filter((term) => said.has(term) && !known.includes(term));
    const lacksIt = (revision: Revision<Leaf>) => told.some((term) => !holds(revision).includes(term));
    const [change, head = made] = [line.slice(place).find(lacksIt), line.at(-1)];
    const lost = told.filter((term) => !holds(head).includes(term));
    return change && lost.length > 0 ? { head, change, lost } : [];
  });
}

/**
 * Puts before each turn whose statement was withdrawn what holds now, and the turn that changed it. The turn stays, since
 * it may tell more, except in a request for advice that does not name it: a model shown an old liking tends to follow it.
 */
export async function withChanges(search: Search, ranking: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  const past = await search.unfiltered.scan({ kind: LEAF, status: "superseded", sources: idsOf(ranking) });
  const heads = (await headsOf(search.unfiltered, past)).revisions.map(({ record }) => record);
  const profiles = profilesOf([...past, ...heads]);
  const [advises, asked] = [asksAdvice(search.query), terms(search.query)];
  const isRuledOut = ({ change, lost }: ReturnType<typeof changesTo>[number]) =>
    advises && (change.removed || change.value.rewritten) && !lost.some((term) => asked.includes(term));
  const newsOf = (turn: MemoryRecord) =>
    changesTo(turn, profiles).flatMap((one) => [
      one.head.record.id,
      ...one.change.by.slice(0, isRuledOut(one) ? 0 : 1),
    ]);
  const ranked = await withNews(search, ranking, newsOf);
  const shown = new Set(idsOf(ranked));
  // A leaf that the caller's filter hides cannot stand in for the turn.
  return ranked.filter(
    (turn) => !changesTo(turn, profiles).some((one) => isRuledOut(one) && shown.has(one.head.record.id)),
  );
}
