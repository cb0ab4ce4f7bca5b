import pLimit from "p-limit";
import { liesElsewhere, onTopic } from "../../controllers/chain-of-table/coverage.js";
import { extent, extractSummary } from "../../controllers/chain-of-table/extract.js";
import { isLoose, showOperation } from "../../controllers/chain-of-table/operations.js";
import { planChain, toPlan } from "../../controllers/chain-of-table/plan.js";
import { partsToSummarise, plansByRules } from "../../controllers/chain-of-table/policies.js";
import { readPlan } from "../../controllers/chain-of-table/read-plan.js";
import { joinSummaries, summariseTurns } from "../../controllers/chain-of-table/summary.js";
import { checkCitations, citedAmong } from "../../controllers/shared/citations.js";
import type { Draft } from "../../controllers/shared/draft.js";
import { EVIDENCE, keepBest } from "../../controllers/shared/evidence.js";
import { counted } from "../../core/counted.js";
import { analyse } from "../../core/english/question.js";
import { distinct, speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { draftFrom, draftReport } from "../compose.js";
import { lookUp, searchReport } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { ChainState } from "./state.js";

/** Room for turns in one part of a summary, and how many parts are in flight at once. */
const PART_TOKENS = 4_000;
const AT_ONCE = 4;

export const interpret = step<ChainState>(async (state, run) => {
  const { sure, namesConversation: _, ...read } = readPlan(asked(state));
  const byRules = await run.judge(plansByRules, { sure });
  const plan = byRules ? read : toPlan(await run.judge(planChain, asked(state)), state.clock);
  const operations = plan.chain.map((narrowing) => showOperation(narrowing, state.clock.timeZone));
  const topic = plan.topic.words.join(" ");
  return {
    plan,
    // With nothing to narrow by, the search is the one that `direct` would make.
    query: byRules && plan.chain.length === 0 ? state.query : plan.question || state.question,
    note: `${byRules ? "Rules" : "The model"} planned ${operations.join(", ") || "no operations"}. Topic: ${topic || "none"}.`,
    detail: { operations, topic, by: byRules ? "rules" : "model" },
  };
});

/** An answer from other rows than those asked for says so first, and is partial. */
function withNotice(draft: Draft, { notice, plan }: ChainState): Draft {
  const unread = plan.unread && `What ${JSON.stringify(plan.unread)} leaves out, which takes a chat model to tell.`;
  const answer = notice && draft.answer ? `${notice}\n${draft.answer}` : draft.answer;
  return { ...draft, answer, gaps: [...draft.gaps, ...[notice, unread].flatMap((gap) => gap || [])] };
}

export const search = step<ChainState>(async ({ query, filter, evidence, plan }, run) => {
  const narrowed = filter.and !== undefined;
  if (!narrowed && evidence.length > 0) return { note: `Took over ${evidence.length} records already found.` };
  const found = await lookUp(run, query, narrowed ? { filter } : {});
  if (narrowed && isLoose(plan.chain)) {
    const anywhere = await lookUp(run, query);
    const others = anywhere.filter(({ session }) => session === undefined || session !== found[0]?.session);
    if (liesElsewhere(terms(plan.topic.words.join(" ")), found, others)) {
      const message = "That did not come up in the last conversation, so all of them were searched.";
      run.meter.warn({ code: "RANGE_WIDENED", message });
      return { evidence: anywhere, filter: {}, notice: null, ...searchReport(query, anywhere), note: message };
    }
  }
  // A search by words alone passes over rows that tell of the topic in other words.
  return { evidence: distinct([...found, ...evidence]).slice(0, EVIDENCE), ...searchReport(query, found) };
});

export const compose = ({ topicTurns }: { topicTurns: number }) =>
  step<ChainState>(async (state, run) => {
    if (!state.filter.and) return draftReport(await draftFrom(state, run, state.evidence));
    // The chain has settled when it was said. Left in the question, that date would be taken for the event's.
    const within = { ...state, question: state.query };
    const draft = withNotice(await draftFrom(within, run, state.evidence), state);
    const { topic } = analyse(state.query, state.clock, speakersOf(state.evidence));
    const ranked = keepBest(state.evidence, draft.citations);
    const cited = citedAmong(ranked, draft.citations);
    const evidence = distinct([...cited, ...onTopic(topic, ranked, topicTurns, state.clock.timeZone)]);
    return { ...draftReport(draft), evidence };
  });

/** Runs under both reasoners, so that a budget spent on a chat model's summary still leaves this one. */
export const extract = step<ChainState>((state) => {
  const draft = withNotice(extractSummary(state.evidence, state.clock.timeZone), state);
  const note = `Picked ${counted(draft.citations.length, "sentence")} from ${counted(state.evidence.length, "turn")}.`;
  return { draft, gaps: draft.gaps, note };
});

export const summarise = ({ maxParts }: { maxParts: number }) =>
  step<ChainState>(async (state, run) => {
    const { evidence, clock } = state;
    const parts = await run.judge(partsToSummarise, { turns: evidence, tokens: run.room(PART_TOKENS) });
    if (!parts) return { note: "The extract stands." };
    const calls = parts.length > 1 ? parts.length + 1 : 1;
    if (parts.length > maxParts || calls > (run.meter.left.modelCalls ?? Infinity)) {
      const cap = parts.length > maxParts ? "maxParts" : "budget.modelCalls";
      const message = `A written summary would take ${counted(calls, "model call")}, so sentences were picked instead. Raise ${cap}, or ask about a shorter range.`;
      run.meter.warn({ code: "SUMMARY_SKIPPED", message });
      return { note: message, stopReason: parts.length > maxParts ? null : "budget" };
    }

    const limit = pLimit(AT_ONCE);
    const written = await limit
      .map(parts, async (records) => ({
        ...(await run.judge(summariseTurns, { ...asked(state), records })),
        covers: extent(records, clock.timeZone),
      }))
      .finally(limit.clearQueue);
    const { held } = checkCitations(
      written.flatMap(({ citations }) => citations),
      evidence,
    );
    if (held.length === 0) return { note: "No quote bears out the model's summary, so the extract stands." };
    const shown = written.map(({ covers, summary }) => ({ covers, summary }));
    const whole = shown.length > 1 ? await run.judge(joinSummaries, { ...asked(state), parts: shown }) : shown[0];
    const draft = withNotice({ answer: whole?.summary ?? null, citations: held, gaps: [] }, state);
    const note = `Summarised ${counted(evidence.length, "turn")} in ${counted(parts.length, "part")}.`;
    return { draft, gaps: draft.gaps, note, detail: { parts: parts.map((part) => part.length) } };
  });
