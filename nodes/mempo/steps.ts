import { boundNote } from "../../controllers/mempo/note.js";
import { recordsToPassOver, takeStep } from "../../controllers/mempo/step.js";
import { isSound } from "../../controllers/shared/draft.js";
import { mergeEvidence } from "../../controllers/shared/evidence.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { idsOf, withIds } from "../../core/record.js";
import { checked } from "../check.js";
import { lookUpLatest, lookUpLinked, searchReport } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { MempoState } from "./state.js";

/** Records in a search after the first, which asks about one part only. */
const FOLLOW_UP_RECORDS = 10;
/** After this many searches in a row that find nothing new, the next step is the last. */
const MISSES = 2;
/** Leaves room for ids and punctuation. */
const WORDS_PER_TOKEN = 0.5;

export const search = step<MempoState>(async ({ query, searched, evidence, gaps, memo, misses }, run) => {
  const first = searched.length === 0;
  if (first && evidence.length > 0) {
    const text = gaps.length > 0 ? `Still open: ${gaps.join(" ")}` : "";
    const note = `Took over ${evidence.length} records already found.`;
    return { searched: [query], results: idsOf(evidence), memo: { ...memo, text }, note };
  }
  const held = idsOf(evidence);
  const exclude = await run.judge(recordsToPassOver, { held, repeated: searched.includes(query) });
  const found = first
    ? await lookUpLinked(run, query)
    : await lookUpLatest(run, query, { exclude, k: FOLLOW_UP_RECORDS });
  const fresh = found.filter(({ id }) => !held.includes(id));
  return {
    searched: [...searched, query],
    results: idsOf(found),
    misses: fresh.length === 0 ? misses + 1 : 0,
    evidence: mergeEvidence(evidence, fresh),
    ...searchReport(query, fresh),
  };
});

export const rewrite = ({ rounds, noteTokens }: { rounds: number; noteTokens: number }) =>
  step<MempoState>(async (state, run) => {
    const { evidence, results, searched, question } = state;
    if (evidence.length === 0) return { stopReason: "exhausted", note: "Memory holds nothing on this." };
    const capped = searched.length >= rounds;
    const last = capped || state.misses >= MISSES;
    const selected = withIds(results, evidence);
    const reply = await run.judge(takeStep, {
      ...asked(state),
      note: state.memo,
      reasoning: state.reasoning,
      searched,
      records: run.fit(await run.judge(recordsToRead, { held: evidence, selected })),
      noteWords: Math.floor(noteTokens * WORDS_PER_TOKEN),
      last,
    });

    const { note: memo, cut } = boundNote(reply.note, evidence, question, noteTokens);
    const query = last ? "" : (reply.search?.trim() ?? "");
    if (cut && query) {
      run.meter.warn({ code: "NOTE_TRIMMED", message: `A note was cut to ${noteTokens} tokens. Raise noteTokens.` });
    }
    const draft = await checked(reply, asked(state), evidence, run);
    return {
      memo,
      reasoning: reply.reasoning,
      query,
      draft,
      gaps: draft.gaps,
      stopReason: capped && !isSound(draft, evidence) ? "round_limit" : null,
      note: `Note: ${memo.text || "none."} Next: ${query ? "search" : "answer"}.`,
      detail: { note: memo.text, sources: idsOf(memo.sources), search: query || null },
    };
  });
