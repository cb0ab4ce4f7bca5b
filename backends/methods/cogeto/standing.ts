import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import { compact } from "../../../core/fields.js";
import type { Filter } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";

export const SENSITIVE = "sensitive";
export const CONTRADICTS = "contradicts";
export const EVERY_FACT: Filter = { kind: "fact", status: ["active", "superseded", "archived"] };

/** A fact's payload. */
export const Claim = z.object({
  kind: z.enum(["fact", "event", "preference", "decision", "commitment"]),
  verdict: z.enum(["supported", "partial", "unsupported"]),
  quote: z.string().optional(),
  condition: z.string().optional(),
  /** When it lapses. */
  until: z.string().optional(),
  /** When the user approved it, or approved its rival. */
  approved: z.string().optional(),
  overruled: z.string().optional(),
  /** What a digest last said of it. */
  reported: z.string().optional(),
});
export type Claim = z.infer<typeof Claim>;

export const claimOf = ({ payload }: Draft): Claim => Claim.parse(payload);

export const amend = (work: Work, fact: MemoryRecord, change: Partial<Claim>): MemoryRecord =>
  work.put({ ...work.current(fact), payload: compact({ ...claimOf(work.current(fact)), ...change }) });

export type Standing = "active" | "approved" | "uncertain" | "contradicted" | "outdated" | "replaced";

/** A fact with its standing, and the ids of the facts in force that contradict it. */
export type Fact = MemoryRecord & { standing: Standing; rivals: string[] };

function standingOf(fact: MemoryRecord, rivals: readonly string[], now: string): Standing {
  const { verdict, until, approved } = claimOf(fact);
  if (fact.status === "superseded") return "replaced";
  if (rivals.length > 0) return "contradicted";
  if (until !== undefined && until <= now) return "outdated";
  if (approved) return "approved";
  return verdict === "supported" ? "active" : "uncertain";
}

const opposed = ({ links = [] }: MemoryRecord) => links.filter(({ type }) => type === CONTRADICTS).map(({ to }) => to);

/** Standing is worked out on reading, so that erasing one side of a conflict clears the other. */
export async function withStanding<Found extends MemoryRecord>(view: View, facts: readonly Found[], now: string) {
  const others = await view.get(facts.flatMap(opposed));
  const inForce = new Set(
    others.filter((other) => /^(active|approved)$/.test(standingOf(other, [], now))).map(({ id }) => id),
  );
  return facts.map((fact): Found & Fact => {
    const hasLapsed = standingOf(fact, [], now) === "outdated";
    const rivals = hasLapsed ? [] : opposed(fact).filter((id) => inForce.has(id));
    return { ...fact, rivals, standing: standingOf(fact, rivals, now) };
  });
}
