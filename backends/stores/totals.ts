import { z } from "zod";

/** A scope's running totals, which a database commits with every write, so that no search has to count. */
export const Totals = z.object({
  /** Records that are not internal, the terms in them, and how many of them lack a vector. */
  documents: z.int().default(0),
  terms: z.int().default(0),
  pending: z.int().default(0),
  speakers: z.array(z.tuple([z.string(), z.int()])).default([]),
  /** The scope's path as JSON. Release 0.1 did not write it, and drops it. */
  name: z.string().optional(),
});
export type Totals = z.infer<typeof Totals>;

export interface Counted {
  status?: string;
  speaker?: string;
  pending: boolean;
  terms: { length: number };
}

/** The totals after one more write. */
export function recount(before: Totals, added: readonly Counted[], removed: readonly Counted[]): Totals {
  const after = { documents: before.documents, terms: before.terms, pending: before.pending };
  const speakers = new Map(before.speakers);
  const count = ({ status, speaker, pending, terms }: Counted, sign: number) => {
    if (speaker) speakers.set(speaker, (speakers.get(speaker) ?? 0) + sign);
    if (status !== "internal") after.documents += sign;
    if (pending) after.pending += sign;
    after.terms += sign * terms.length;
  };
  for (const row of added) count(row, 1);
  for (const row of removed) count(row, -1);
  return { ...after, name: before.name, speakers: [...speakers].filter(([, records]) => records > 0) };
}

export const statisticsOf = ({ documents, terms }: Totals, frequencies: Map<string, number>) => ({
  documents,
  averageLength: terms / (documents || 1),
  frequencies,
});
