import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import type { Clock } from "../../core/time/resolve.js";
import { showRecords } from "../shared/asked.js";

/** One pass of a loop. */
export const Round = z.object({
  /** What the loop thought, or searched for. */
  thought: z.string(),
  /** The ids of the records that it read. They must be in the state's `evidence`. */
  records: z.array(z.string()).optional(),
  /** Any other result, such as a tool's. */
  observation: z.string().optional(),
  /** The observation came out of the snapshot graph, so a fold need not put it back. */
  recalled: z.boolean().optional(),
});
export type Round = z.infer<typeof Round>;

/** An edge of the snapshot graph, between the entities that it names. */
export const Fact = z.object({ text: z.string(), entities: z.array(z.string()), sources: z.array(z.string()) });
export type Fact = z.infer<typeof Fact>;

/** What is left of some rounds. The newest summary stays in the prompt; facts are seen only when recalled. */
export const Snapshot = z.object({ summary: z.string(), open: z.array(z.string()), facts: z.array(Fact) });
export type Snapshot = z.infer<typeof Snapshot>;

export interface Thresholds {
  threshold: number;
  growth: number;
  ceiling: number;
}

const FOLDS_PER_RISE = 3;

/** The paper's τ(k): the tokens above which a context is folded, after so many earlier folds. */
export const foldAbove = (folds: number, { threshold, growth, ceiling }: Thresholds): number =>
  Math.min(threshold + Math.floor(folds / FOLDS_PER_RISE) * growth, ceiling);

export const readIn = (rounds: readonly Round[], records: readonly MemoryRecord[]): MemoryRecord[] => {
  const ids = new Set(rounds.flatMap((round) => round.records ?? []));
  return records.filter(({ id }) => ids.has(id));
};

export interface Context {
  rounds: readonly Round[];
  snapshots: readonly Snapshot[];
  evidence: readonly MemoryRecord[];
  clock: Clock;
}

/** The sections of a loop's prompt: the newest snapshot, and the rounds since it as they were. */
export function workingContext({ rounds, snapshots, evidence, clock }: Context) {
  const newest = snapshots.at(-1);
  return {
    snapshot: newest && { summary: newest.summary, open: newest.open },
    rounds: rounds.map((round) => ({ ...round, records: showRecords(readIn([round], evidence), clock) })),
  };
}
