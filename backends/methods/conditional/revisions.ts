import { z } from "zod";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { supersede } from "../parts/links.js";
import { checkPair, comparing, inOrderSaid, isWorthComparing, neighbours } from "../parts/pairs.js";
import type { Search } from "../parts/search.js";
import { withNews } from "../parts/tiers.js";
import type { Work } from "../parts/work.js";
import type { Note } from "./notes.js";

const retireNotes = judgment({
  name: "retire_notes",
  ...comparing,
  output: z.object({ retired: z.array(z.object({ n: z.int(), other: z.int() })) }),
  prompt: `These are an assistant's notes on the people that it serves. List each pair of a fresh note "n" and a note with a lower number, "other", where the fresh one takes back or replaces what the other says of the same person, so that the other should no longer be followed. Leave out a note that is only on the same topic, one of which a part still holds, and any doubtful case.`,
  check: ({ retired }, shown) => retired.flatMap((pair) => checkPair(pair, shown, "note")),
});

/** Stages notes. Only if some of them revise anything is the model asked, once, which notes they retire. */
export async function putNotes(work: Work, notes: readonly Note[]): Promise<void> {
  const fresh = notes.map(({ draft }) => work.put(draft));
  const revising = fresh.filter((_, index) => notes[index]?.revises);
  const shown = { known: await neighbours(work, revising), fresh };
  if (revising.length === 0 || !isWorthComparing(shown)) return;
  const all = [...shown.known, ...fresh];
  for (const { n, other } of (await work.judge(retireNotes, shown)).retired) {
    const [note, rival] = [all[n - 1], all[other - 1]];
    if (note && rival && note.speaker === rival.speaker) supersede(work, ...inOrderSaid(note, rival));
  }
}

/** A note may rest on the very turn that it takes back, which then is not dropped as outdated. The note goes before it. */
export async function withRevisions(search: Search, ranking: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  const retired = await search.unfiltered.scan({ kind: "note", status: "superseded", sources: idsOf(ranking) });
  return withNews(search, ranking, ({ id }) =>
    retired.flatMap(({ sources, successor }) => (successor && sources.includes(id) ? successor : [])),
  );
}
