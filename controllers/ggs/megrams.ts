import { z } from "zod";
import { DAY_MS } from "../../core/time/day.js";

/** Strength f, valence σ and daily decay k for each outcome (the paper's §4.3). `accept` is a success with D = 0. */
const QUANTA = {
  abandon: [0.95, -1, 0.05],
  accept: [0.9, 1, 0.05],
  change_approach: [0.85, -1, 0.05],
  success: [0.8, 1, 0.05],
  break_symmetry: [0.75, 1, 0.05],
  change_path: [0.3, 0, 0.2],
  refine: [0.1, 0.5, 0.5],
} as const;

const NOTICED = 0.5;
const DECIDED = 0.2;
const FORGOTTEN = 0.1;
const PROMOTED = { attention: 5, decision: 3 };
const DEMOTED_DECAY = 0.05;

/** One entry of experience, as it is stored. One that does not decay is a rule. */
export const Megram = z.object({
  version: z.literal(1),
  space: z.string(),
  entity: z.string(),
  strength: z.number(),
  valence: z.number(),
  decay: z.number().nonnegative(),
  at: z.iso.datetime(),
});
export type Megram = z.infer<typeof Megram>;
export type Tag = Pick<Megram, "space" | "entity">;

export function megram(outcome: keyof typeof QUANTA, { space, entity }: Tag, at: string): Megram {
  const [strength, valence, decay] = QUANTA[outcome];
  return { version: 1, space, entity, strength, valence, decay, at };
}

export const tagged = (megrams: readonly Megram[], tag: Tag): Megram[] =>
  megrams.filter(({ space, entity }) => space === tag.space && entity === tag.entity);

/** Two sums, so that a success and a failure cancel in the decision but add up in the attention. */
export function potentials(megrams: readonly Megram[], now: string): { attention: number; decision: number } {
  let [attention, decision] = [0, 0];
  for (const { strength, valence, decay, at } of megrams) {
    const live = strength * Math.exp((-decay * Math.max(0, Date.parse(now) - Date.parse(at))) / DAY_MS);
    attention += Math.abs(live);
    decision += valence * live;
  }
  return { attention, decision };
}

export type Stance = "ignore" | "exploit" | "avoid" | "caution";

export function stanceOf(megrams: readonly Megram[], now: string): Stance {
  const { attention, decision } = potentials(megrams, now);
  if (attention < NOTICED) return "ignore";
  return decision > DECIDED ? "exploit" : decision < -DECIDED ? "avoid" : "caution";
}

export interface Consolidation {
  /** The keys of faded entries. */
  forgotten: string[];
  /** Rules that experience now contradicts, by key, as they are to be rewritten. */
  demoted: [string, Megram][];
  promoted: Megram[];
}

/** The paper's Dreamer. A rule is demoted when its own sign is contradicted, so that negative rules can stand too. */
export function consolidation(entries: ReadonlyMap<string, Megram>, now: string): Consolidation {
  const clusters = new Map<string, [string, Megram][]>();
  for (const [key, entry] of entries) {
    const tag = JSON.stringify([entry.space, entry.entity]);
    clusters.get(tag)?.push([key, entry]) ?? clusters.set(tag, [[key, entry]]);
  }
  const changes: Consolidation = { forgotten: [], demoted: [], promoted: [] };
  for (const cluster of clusters.values()) {
    const megrams = cluster.map(([, entry]) => entry);
    const { attention, decision } = potentials(megrams, now);
    for (const [key, entry] of cluster) {
      if (potentials([entry], now).attention < FORGOTTEN) changes.forgotten.push(key);
      else if (entry.decay === 0 && entry.valence * decision < 0) {
        changes.demoted.push([key, { ...entry, decay: DEMOTED_DECAY, at: now }]);
      }
    }
    const valence = Math.sign(decision);
    const [first] = megrams;
    const isRuled = megrams.some((entry) => entry.decay === 0 && entry.valence === valence);
    if (first && !isRuled && attention >= PROMOTED.attention && Math.abs(decision) >= PROMOTED.decision) {
      changes.promoted.push({ ...first, strength: 1, valence, decay: 0, at: now });
    }
  }
  return changes;
}
