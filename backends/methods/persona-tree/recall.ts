import { z } from "zod";
import { fuse, interleave } from "../../../core/ranking/fuse.js";
import type { MemoryRecord } from "../../../core/record.js";
import { idsOf } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { inTurn } from "../parts/guided.js";
import { judgeIfAble } from "../parts/judge-if-able.js";
import type { Search } from "../parts/search.js";
import { leadWith } from "../parts/tiers.js";
import { numbered, Written, withNumbers } from "../parts/turns.js";
import { filledLeaves, headsOf, LEAF, type Leaf, profilesOf } from "./profile.js";
import { withChanges } from "./withdrawn.js";

const QUERIES = 3;
/** The profile's share of a search's places. */
const SHARE = 0.5;

const planRecall = judgment({
  name: "plan_recall",
  input: z.object({ question: z.string(), leaves: z.custom<Leaf[]>(Array.isArray) }),
  output: z.object({ leaves: z.array(z.int()), queries: z.array(Written).max(QUERIES) }),
  prompt: `A question is to be answered from people's profiles and, if need be, from a search of their past conversations.
- "leaves" holds the numbers of the profile's leaves that bear on the question, best first.
- "queries" is empty only if those leaves answer it in full. If it asks for a detail, a date or a reason that they lack, or if you are unsure, write up to ${QUERIES} search queries. Use what the profile knows, such as names and pastimes, to word them as the conversation would have, and aim each at a different side of the question.`,
  show: ({ question, leaves }) => ({ profile: withNumbers(leaves), question }),
  check: (plan, { leaves }) => strayNumbers(plan.leaves, leaves.length, "leaf"),
});

/** With no model: the leaves that bear most on the query, and the turns. */
export async function withProfile(search: Search): Promise<MemoryRecord[]> {
  const found = await search.find(search.query, { kind: LEAF });
  const heads = (await headsOf(search.unfiltered, found)).revisions.map(({ record }) => record.id);
  const leaves = found.filter(({ id }) => heads.includes(id));
  return withChanges(search, await leadWith(search, leaves, SHARE));
}

/** The paper's two modes. Fast gives the profile's leaves and searches nothing; recall searches as the profile suggests. */
export async function recall(search: Search): Promise<MemoryRecord[]> {
  const all = filledLeaves(profilesOf(await search.unfiltered.scan({ kind: LEAF })));
  const leaves = all.map(({ value: { person, path, value } }) => ({ person, path, value }));
  const plan = all.length > 0 && (await judgeIfAble(search, planRecall, { question: search.query, leaves }));
  if (!plan) return withProfile(search);
  const named = numbered(all, plan.leaves).map(({ record }) => record);
  const allowed = new Set(idsOf(await search.scan({ ids: idsOf(named) })));
  const chosen = named.filter(({ id }) => allowed.has(id));
  if (plan.queries.length === 0 && chosen.length > 0) return inTurn(chosen);

  const found = await Promise.all([search.query, ...plan.queries].map((text) => search.find(text, { kind: "turn" })));
  return withChanges(search, inTurn(interleave([chosen, fuse(found, { constant: 10 })])));
}
