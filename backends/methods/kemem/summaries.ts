import { z } from "zod";
import { batches } from "../../../core/batches.js";
import { derive, sourcesOf } from "../../../core/derive.js";
import { chronologically, type MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { DATES_RULE, Records, showNumbered, Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";

const summarise = judgment({
  name: "summarise_passage",
  input: z.object({ passage: Records }),
  output: z.object({ summary: Written }),
  prompt: `Summarise this stretch of a conversation, or these summaries of it, in at most 60 words, for someone who must carry the conversation on. Keep who said what, decisions and open questions. ${DATES_RULE}`,
  show: ({ passage }) => ({ passage: showNumbered(passage) }),
});

/** Ten turns make a summary, and ten summaries one of the next layer. */
const FAN = 10;

const layerOf = ({ payload }: MemoryRecord) => Number(payload?.layer ?? 0);

/** A session at its shortest: the summaries that no higher one covers, and the turns that none covers, in order. */
export async function sessionState(view: View, session: string, upTo?: number): Promise<MemoryRecord[]> {
  const [turns, summaries] = await Promise.all([
    view.scan({ kind: "turn", session, sequence: { to: upTo } }),
    view.scan({ kind: "summary", session }),
  ]);
  const covered = new Set<string>();
  const state = [...summaries.toSorted((a, b) => layerOf(b) - layerOf(a)), ...turns].filter((record) => {
    if (record.sources.every((id) => covered.has(id))) return false;
    for (const id of sourcesOf([record])) covered.add(id);
    return true;
  });
  return state.sort(chronologically);
}

/** Summarises every full run of turns up to the end of a unit, and then every full run of summaries. */
export async function refreshSummaries(work: Work, turns: readonly MemoryRecord[]): Promise<void> {
  const { session, sequence = 0 } = turns.at(-1) ?? {};
  if (session === undefined) return;
  for (let layer = 0; ; layer++) {
    const state = await sessionState(work, session, sequence + 1);
    const runs = batches(
      state.filter((record) => layerOf(record) === layer),
      FAN,
    ).filter((run) => run.length === FAN);
    if (runs.length === 0) return;
    await Promise.all(
      runs.map(async (passage) => {
        const { summary } = await work.judge(summarise, { passage });
        work.put(
          derive("summary", summary, passage, { sequence: passage.at(-1)?.sequence, payload: { layer: layer + 1 } }),
        );
      }),
    );
  }
}
