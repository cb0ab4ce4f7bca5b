import { liesElsewhere } from "../../controllers/chain-of-table/coverage.js";
import { evidenceAfterSelection, questionToRead, readsWholeWindow } from "../../controllers/memory-t1/policies.js";
import { bySession, rankBySession, sessionOf } from "../../controllers/memory-t1/rank.js";
import { selectEvidence } from "../../controllers/memory-t1/select.js";
import { belongsTo, carriesOn } from "../../controllers/memory-t1/temporal.js";
import { asksForDates, widened, within } from "../../controllers/memory-t1/window.js";
import { calculated } from "../../controllers/shared/calculation.js";
import { checkCitations } from "../../controllers/shared/citations.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { rerankEvidence } from "../../controllers/shared/rerank.js";
import { comparedEvents } from "../../core/english/compared-events.js";
import { analyse } from "../../core/english/question.js";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, idsOf, type MemoryRecord, speakersOf } from "../../core/record.js";
import { formatRange } from "../../core/time/format.js";
import { draftReport } from "../compose.js";
import { inOrder, lookUp } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import { contextOf } from "./context.js";
import type { T1State } from "./state.js";

/** Turns through which the sessions are ranked. */
const POOL = 60;

/** Takes turns among the best of each list. */
const merged = (lists: readonly MemoryRecord[][]): MemoryRecord[] =>
  distinct(interleave(lists.map((list) => list.slice(0, POOL))));

/** The question without its anchor's words, which would lead back to the anchoring event. */
const unanchored = (text: string, { anchor, window }: T1State): string =>
  anchor && window && anchor.fromDays !== null && anchor.toDays !== null
    ? text.replace(anchor.phrase, "").replace(/^[, ]+| +(?=[ ?.])/g, "") || text
    : text;

/** Searches the window, and widens it for as long as that brings nothing new. */
export const gather = step<T1State>(async (state, run) => {
  const { window, clock, candidates, anchoredBy } = state;
  const query = unanchored(state.query, state);
  const queries = [query, ...(comparedEvents(state.question)?.events ?? [])];
  const notes: string[] = [];
  const beyond = window && candidates.length === 0 ? await lookUp(run, query) : state.beyond;
  const { topic } = analyse(query, clock, speakersOf(beyond));
  for (const [tried, margin] of state.margins.entries()) {
    const range = window && margin !== null ? widened(window, margin) : undefined;
    const search = { k: POOL, filter: range && within(range) };
    const hits = merged(await Promise.all(queries.map((text) => run.memory.search(text, search))));
    const scarce = range && (await run.judge(readsWholeWindow, { hits: hits.length }));
    const rest = scarce ? await run.memory.scan({ kind: "turn", ...search.filter }, EVIDENCE) : [];
    const inside = [...hits, ...rest].filter((record) => !range || belongsTo(record, range));
    const sequels = range ? beyond.filter((record) => inside.some((other) => carriesOn(record, other, range))) : [];
    const found = distinct([...merged([inside, sequels]), ...inside]);
    const where = range ? formatRange({ ...range, certain: true }, clock.timeZone) : "the whole history";
    const widening = window && margin !== 0 ? "Widened to" : "Searched";
    notes.push(`${widening} ${where} and found ${found.length} records.`);
    if (found.every(({ id }) => candidates.includes(id) || id === anchoredBy?.id) && margin !== null) continue;
    // What a window holds may be beside the point, while the event itself was told a few days late and not dated.
    const toldLate = range && margin === 0 ? beyond.filter((record) => belongsTo(record, widened(range, 7))) : [];
    if (liesElsewhere(topic, found, toldLate)) continue;
    return {
      beyond,
      pool: distinct([...found, ...state.pool]),
      margin,
      margins: state.margins.slice(tried + 1),
      note: notes.join(" "),
      detail: { margin, found: idsOf(found) },
    };
  }
  return {
    pool: [],
    evidence: distinct([...state.evidence, ...beyond]),
    stopReason: "exhausted",
    note: notes.join(" "),
  };
});

export const rank = ({ sessions: kept }: { sessions: number }) =>
  step<T1State>(async (state, run) => {
    const { pool, window, evidence, beyond } = state;
    const query = unanchored(state.query, state);
    const ranked = rankBySession(pool, { query, window, wantsDate: asksForDates(asked(state)) });
    let best = ranked.records.slice(0, EVIDENCE);
    if (best.length > 1) best = inOrder(best, await run.judge(rerankEvidence, { query, records: best }));
    const sessions = [...bySession(best).keys()].slice(0, kept);
    const chosen = best.filter((record) => sessions.includes(sessionOf(record)));
    const context = await contextOf(chosen, run);
    const anchoring = pool.filter(({ id }) => id === state.anchoredBy?.id);
    return {
      pool: anchoring,
      evidence: distinct([
        ...merged(state.candidates.length > 0 ? [evidence, best] : [best, beyond]),
        ...anchoring,
        ...context,
        ...evidence,
      ]),
      candidates: idsOf(distinct([...chosen, ...context])),
      note: `Kept ${sessions.length} of ${ranked.sessions.size} sessions.`,
      detail: { sessions: sessions.map((id) => ({ id, ...ranked.sessions.get(id) })) },
    };
  });

export const select = step<T1State>(async (state, run) => {
  const { evidence, candidates, window, margin, anchoredBy, clock } = state;
  const question = await run.judge(questionToRead, {
    whole: state.question,
    unanchored: unanchored(state.question, state),
  });
  const records = candidates.flatMap((id) => evidence.find((record) => record.id === id) ?? []);
  if (records.length === 0) return { stopReason: "exhausted", note: "Memory holds nothing on this." };
  const when = window && formatRange(window, clock.timeZone);
  const { sessions, ...proposal } = await run.judge(selectEvidence, {
    ...asked(state),
    question,
    records: run.fit(records),
    window: when,
  });

  const draft = calculated(proposal, asked(state), evidence);
  const stands = draft.answer !== null && checkCitations(draft.citations, evidence).held.length > 0;
  if (stands && anchoredBy) draft.citations = [...draft.citations, anchoredBy];
  // Things are told up to a week late. An answer from further off may be of another occasion.
  if (stands && window?.certain && (margin ?? 0) > 7)
    draft.gaps = [...draft.gaps, `A record that dates this to ${when}.`];
  const named = records.filter((record) => sessions.includes(sessionOf(record)));
  return {
    ...draftReport(draft),
    evidence: await run.judge(evidenceAfterSelection, { named, evidence }),
    margins: stands ? [] : state.margins,
    detail: { sessions: [...bySession(named).keys()] },
  };
});
