import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Search } from "../parts/search.js";
import { withNews } from "../parts/tiers.js";
import type { Revision } from "../parts/tree.js";
import { headsOf, LEAF, type Leaf, type Profiles, profilesOf } from "./profile.js";

/** For each leaf that has dropped what a turn told it, the leaf as it is now and the turn that changed it. */
function newsOf(turn: MemoryRecord, profiles: Profiles): string[] {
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
    return change && lacksIt(head) ? [head.record.id, ...change.by.slice(0, 1)] : [];
  });
}

/** Puts before each turn whose statement was withdrawn what holds now. The turn stays, since it may tell more. */
export async function withChanges(search: Search, ranking: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  const past = await search.unfiltered.scan({ kind: LEAF, status: "superseded", sources: idsOf(ranking) });
  const heads = (await headsOf(search.unfiltered, past)).revisions.map(({ record }) => record);
  const profiles = profilesOf([...past, ...heads]);
  return withNews(search, ranking, (turn) => newsOf(turn, profiles));
}
