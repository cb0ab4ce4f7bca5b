import { z } from "zod";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { dayOf } from "../../core/time/format.js";
import { Cited, checkCitations } from "../shared/citations.js";
import type { Draft } from "../shared/draft.js";

/** One step of a story, with the quotes that it rests on. */
export const Entry = z.object({ text: z.string(), citations: z.array(Cited) });
export type Entry = z.infer<typeof Entry>;

/** A story as a reasoner tells it. Code checks, orders and dates it. */
export const Story = z.object({ entries: z.array(Entry), overview: z.string().nullable(), gaps: z.array(z.string()) });
export type Story = z.infer<typeof Story>;

/** A record where its telling begins. One that goes on over several turns lasts `until` the last. */
export type Placed = MemoryRecord & { until?: string };

/** One line for each entry whose quotes hold, oldest first, under the day on which it was first said. */
export function writeOut({ entries, overview, gaps }: Story, records: readonly Placed[], timeZone: string): Draft {
  const said = records.toSorted(chronologically);
  const sound = entries
    .flatMap(({ text, citations }) => {
      const { held, broken } = checkCitations(citations, said);
      const place = said.findIndex(({ id }) => held.some((citation) => citation.id === id));
      return place < 0 || broken.length > 0 || !text.trim() ? [] : { text, held, place };
    })
    .sort((a, b) => a.place - b.place);
  const lines = sound.map(({ text, place }) => {
    const days = new Set([said[place]?.at, said[place]?.until].flatMap((at) => (at ? dayOf(at, timeZone).phrase : [])));
    return `- ${days.size > 0 ? `${[...days].join(" to ")}: ` : ""}${text.trim().replace(/\s+/g, " ")}`;
  });
  const dropped = entries.length - sound.length;
  return {
    // The overview may rest on an entry that was dropped.
    answer: lines.length > 0 ? [...(overview && dropped === 0 ? [overview] : []), ...lines].join("\n") : null,
    citations: sound.flatMap(({ held }) => held),
    gaps: dropped > 0 ? [...gaps, `Records that bear out ${dropped} more of the entries, which were left out.`] : gaps,
  };
}
