import { liesElsewhere } from "../../controllers/chain-of-table/coverage.js";
import {
  evidenceAfterSelection,
  laterToRead,
  questionToRead,
  readsWholeWindow,
  statesInOrder,
} from "../../controllers/memory-t1/policies.js";
import { bySession, rankBySession, sessionOf } from "../../controllers/memory-t1/rank.js";
import { selectEvidence } from "../../controllers/memory-t1/select.js";
import {
  askedAtTheTime,
  comesAfter,
  outsideWindow,
  TOLD_LATE_DAYS,
  upTo,
} from "../../controllers/memory-t1/standing.js";
import { belongsTo, carriesOn } from "../../controllers/memory-t1/temporal.js";
import { asksForDates, widened, within } from "../../controllers/memory-t1/window.js";
import { checkCitations, citedAmong } from "../../controllers/shared/citations.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { rerankEvidence } from "../../controllers/shared/rerank.js";
import { counted } from "../../core/counted.js";
import { comparedEvents } from "../../core/english/compared-events.js";
import { analyse } from "../../core/english/question.js";
import { lastingOf } from "../../core/english/states.js";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, idsOf, type MemoryRecord, speakersOf, type TimeRange, withIds } from "../../core/record.js";
import { formatRange } from "../../core/time/format.js";
import { withoutTime } from "../../core/time/phrases.js";
import { isWorkedOut } from "../../core/worked-out.js";
import { checked } from "../check.js";
import { draftReport } from "../compose.js";
import { withLater } from "../later.js";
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

/** With an open end, as in "after she left", the anchor's own turn may hold the answer. */
const isClosed = ({ anchor }: T1State): boolean => anchor?.fromDays !== null && anchor?.toDays !== null;

/** The question without its anchor's words, which would lead back to the anchoring event. */
const unanchored = (text: string, state: T1State): string =>
  (state.anchor && state.window && isClosed(state) && withoutTime(text, state.anchor.phrase)) || text;

const reach = (window: TimeRange, margin: number | "earlier") =>
  margin === "earlier" ? upTo(window) : widened(window, margin);

/** Searches the window, and widens it for as long as that brings nothing new. */
export const gather = step<T1State>(async (state, run) => {
  const { window, clock, candidates, anchoredBy } = state;
  const query = unanchored(state.query, state);
  const queries = [query, ...(comparedEvents(state.question)?.events ?? [])];
  const notes: string[] = [];
  const beyond = window && candidates.length === 0 ? await lookUp(run, query) : state.beyond;
  const { topic } = analyse(query, clock, speakersOf(beyond));
  for (const [tried, margin] of state.margins.entries()) {
    const range = window && margin !== null ? reach(window, margin) : undefined;
    const search = { k: POOL, filter: range && within(range) };
    const searches = queries.map((text) => run.memory.search(text, search));
    // With its time left in, the query would favour what was said then over what it asks about.
    if (window && margin === "earlier") searches.unshift(run.memory.search(askedAtTheTime(query, window), search));
    const hits = merged(await Promise.all(searches));
    const scarce = range && margin !== "earlier" && (await run.judge(readsWholeWindow, { hits: hits.length }));
    const rest = scarce ? await run.memory.scan({ kind: "turn", ...search.filter }, EVIDENCE) : [];
    const inside = [...hits, ...rest].filter((record) => !range || belongsTo(record, range));
    const sequels = range ? beyond.filter((record) => inside.some((other) => carriesOn(record, other, range))) : [];
    const found = distinct([...merged([inside, sequels]), ...inside]);
    const where = range ? formatRange({ ...range, certain: true }, clock.timeZone) : "the whole history";
    const widening = window && margin !== 0 && notes.length + candidates.length > 0 ? "Widened to" : "Searched";
    notes.push(`${widening} ${where} and found ${counted(found.length, "record")}.`);
    const isKnown = ({ id }: MemoryRecord) => candidates.includes(id) || (id === anchoredBy?.id && isClosed(state));
    if (found.every(isKnown) && margin !== null) continue;
    // What a window holds may be beside the point, while the event itself was told a few days late and not dated.
    const toldLate =
      range && margin === 0 ? beyond.filter((record) => belongsTo(record, widened(range, TOLD_LATE_DAYS))) : [];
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
    const standing = state.margin === "earlier" ? window : null;
    const query = standing ? askedAtTheTime(state.query, standing) : unanchored(state.query, state);
    const ranked = rankBySession(pool, {
      query,
      window: standing ? null : window,
      wantsDate: asksForDates(asked(state)),
    });
    let best = ranked.records.slice(0, EVIDENCE);
    if (best.length > 1) best = inOrder(best, await run.judge(rerankEvidence, { query, records: best }));
    if (!window) best = await withLater(run, query, best, EVIDENCE);
    const sessions = [...bySession(best).keys()].slice(0, kept);
    const chosen = best.filter((record) => sessions.includes(sessionOf(record)));
    const context = await contextOf(chosen, run);
    const anchoring = pool.filter(({ id }) => id === state.anchoredBy?.id);
    const read = distinct([...(standing ? [] : beyond.filter(isWorkedOut)), ...chosen, ...context]);
    const isLater = (record: MemoryRecord) => standing !== null && comesAfter(record, standing, anchoring[0]);
    const later = standing
      ? await run.judge(laterToRead, { later: distinct([...anchoring, ...beyond]).filter(isLater) })
      : [];
    return {
      pool: anchoring,
      evidence: distinct([
        ...merged(state.candidates.length > 0 ? [evidence, best] : [best, beyond]),
        ...anchoring,
        ...context,
        ...evidence,
      ]),
      candidates: idsOf([...read.filter((record) => !isLater(record)), ...later]),
      note: `Kept ${sessions.length} of ${ranked.sessions.size} sessions.`,
      detail: { sessions: sessions.map((id) => ({ id, ...ranked.sessions.get(id) })) },
    };
  });

export const select = step<T1State>(async (state, run) => {
  const { evidence, candidates, window, margin, anchoredBy, clock } = state;
  const question = await run.judge(questionToRead, {
    whole: state.question,
    unanchored:
      window && margin === "earlier" ? askedAtTheTime(state.question, window) : unanchored(state.question, state),
  });
  const records = withIds(candidates, evidence);
  if (records.length === 0 && state.margins.length > 0) return { note: "Nothing there bears on this." };
  if (records.length === 0) return { stopReason: "exhausted", note: "Memory holds nothing on this." };
  const when = window && formatRange(window, clock.timeZone);
  const { sessions, ...proposal } = await run.judge(selectEvidence, {
    ...asked(state),
    question,
    records: run.fit(margin === "earlier" ? await run.judge(statesInOrder, { records }) : records),
    window: when,
  });

  const draft = await checked(proposal, asked(state), evidence, run);
  const stands = draft.answer !== null && checkCitations(draft.citations, evidence).held.length > 0;
  const cited = stands ? citedAmong(evidence, draft.citations) : [];
  const isState = margin === "earlier" && lastingOf(state.question) === "surely";
  const isInside = margin === 0 || cited.some(({ id }) => id === anchoredBy?.id);
  const outside = window && !isInside ? outsideWindow(cited, window, isState, clock.timeZone) : undefined;
  if (outside) run.meter.warn({ code: "OUTSIDE_WINDOW", message: outside.message });
  // A guess such as "recently" rules nothing out.
  if (outside?.inDoubt && (window?.certain || anchoredBy)) draft.gaps = [...draft.gaps, outside.message];
  if (stands && anchoredBy) draft.citations = [...draft.citations, anchoredBy];
  const named = records.filter((record) => sessions.includes(sessionOf(record)));
  return {
    ...draftReport(draft),
    evidence: await run.judge(evidenceAfterSelection, { named, evidence }),
    margins: stands ? [] : state.margins,
    detail: { sessions: [...bySession(named).keys()] },
  };
});
