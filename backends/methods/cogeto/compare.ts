import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { idsOf } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { link, supersede } from "../parts/links.js";
import { checkPair, comparing, inOrderSaid, isWorthComparing, neighbours } from "../parts/pairs.js";
import type { Work } from "../parts/work.js";
import { CONTRADICTS, claimOf } from "./standing.js";

const Relation = z.enum(["repeats", "enriches", "updates", "conflicts"]);

const compareClaims = judgment({
  name: "compare_claims",
  ...comparing,
  output: z.object({ pairs: z.array(z.object({ n: z.int(), relation: Relation, other: z.int() })) }),
  prompt: `Compare each fresh fact with the facts that have a lower number. List a pair only where one of these applies, with "n" the fresh fact and "other" the lower number:
- "repeats": the other fact already says all of it.
- "enriches": it says all that the other does, dates included, and more.
- "updates": the one said later tells of a change or a correction, such as a move or a new date, after which the other no longer holds.
- "conflicts": both cannot be true, and neither tells of a change.
Facts that can both hold, and doubtful cases, are no pair. An empty list is a fine reply.`,
  check: ({ pairs }, shown) => pairs.flatMap((pair) => checkPair(pair, shown, "fact")),
});

/** Gives the survivor the other's sources and tags. What the user approved stays as they saw it. */
function enrich(work: Work, survivor: MemoryRecord, other: MemoryRecord): MemoryRecord {
  if (claimOf(survivor).approved) return survivor;
  const { sources, speaker, session, metadata } = derive("fact", survivor.text, [survivor, other]);
  const tags = [...(survivor.tags ?? []), ...(other.tags ?? [])];
  return work.put({ ...survivor, sources, speaker, session, metadata, tags });
}

function settle(work: Work, fresh: MemoryRecord, relation: z.infer<typeof Relation>, other: MemoryRecord): void {
  const [older, newer] = inOrderSaid(fresh, other);
  // Only the user overrules what the user approved.
  if (relation === "conflicts" || (relation === "updates" && claimOf(older).approved)) {
    link(work, fresh, CONTRADICTS, other);
    link(work, other, CONTRADICTS, fresh);
  } else if (relation === "updates") supersede(work, older, newer);
  else if (relation === "repeats") supersede(work, fresh, enrich(work, other, fresh));
  else if (!claimOf(other).approved) supersede(work, other, enrich(work, fresh, other));
}

/** Stages claims, and in one call merges duplicates, closes what was updated and marks both sides of a conflict. */
export async function admit(work: Work, claims: readonly Draft[]): Promise<void> {
  const idOf = ({ kind, text, sources }: Draft) => work.id(kind, text, sources);
  const kept = new Set(idsOf(await work.get(claims.map(idOf))));
  const staged = claims.filter((claim) => !kept.has(idOf(claim))).map((claim) => work.put(claim));
  // An uncertain claim can neither displace a fact nor lend it a source.
  const isVerified = (fact: MemoryRecord) => claimOf(fact).verdict === "supported" || claimOf(fact).approved;
  const fresh = staged.filter(isVerified);
  const known = (await neighbours(work, fresh)).filter(isVerified);
  if (!isWorthComparing({ known, fresh })) return;

  const { pairs } = await work.judge(compareClaims, { known, fresh });
  const shown = [...known, ...fresh];
  for (const { n, relation, other } of pairs.toSorted((a, b) => a.n - b.n)) {
    const [mine, theirs] = [shown[n - 1], shown[other - 1]].map((fact) => fact && work.current(fact));
    if (!mine || !theirs || mine.id === theirs.id || mine.successor || theirs.successor) continue;
    settle(work, mine, relation, theirs);
    // A duplicate's survivor answers to its number from here on. What updated a fact is another fact, and does not.
    if (relation === "repeats") shown[n - 1] = theirs;
    if (relation === "enriches" && work.current(theirs).successor) shown[other - 1] = mine;
  }
}
