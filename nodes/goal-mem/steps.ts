import { decomposeGoal, groundSubgoals } from "../../controllers/goal-mem/judgments.js";
import { claimsToCheck, readsAfterAnySearch } from "../../controllers/goal-mem/policies.js";
import {
  type Attempt,
  assumptionsOf,
  bindingsOf,
  citationsOf,
  gapsOf,
  openSubgoals,
  proofOf,
} from "../../controllers/goal-mem/prove.js";
import { misreadingsIn } from "../../controllers/goal-mem/recheck.js";
import { MAX_SUBGOALS, queriesFor, refine, sameRule } from "../../controllers/goal-mem/rule.js";
import { unify as unifyClaims } from "../../controllers/goal-mem/unify.js";
import { analyseAsked } from "../../controllers/shared/asked.js";
import { citedAmong } from "../../controllers/shared/citations.js";
import { type Draft, searchableGaps } from "../../controllers/shared/draft.js";
import { EVIDENCE, mergeEvidence } from "../../controllers/shared/evidence.js";
import { namedAgain } from "../../controllers/shared/named-again.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { asksOfThen } from "../../controllers/shared/reading/change.js";
import { counted } from "../../core/counted.js";
import { statementOf } from "../../core/proof.js";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, idsOf, type MemoryRecord, withIds } from "../../core/record.js";
import { checked } from "../check.js";
import { draftFrom } from "../compose.js";
import { laterLinks } from "../hops.js";
import { lookUpLatest, lookUpLinked, searchReport } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { GoalMemState } from "./state.js";

export interface Limits {
  breadth: number;
  depth: number;
}

/** Records fetched for one subgoal, and the most that one unification reads, for one answer and for a list. */
const WIDTH = { one: { search: 8, pool: 28, tokens: 2_600 }, many: { search: 20, pool: 40, tokens: 3_600 } };
/** The question's own best records, which the first rule reads ahead of what its subgoals find. */
const QUESTION_RECORDS = 15;
/** Those of them that later rounds read again, and the most records that are kept for having borne on a subgoal. */
const REREAD = { question: 5, kept: 10 };

const UNPROVED = "A record that bears out every step.";

const widthOf = ({ many }: GoalMemState) => (many ? WIDTH.many : WIDTH.one);

function statementsOf(attempt: Attempt): string[] {
  const atomOf = (subgoal: number) => attempt.subgoals.find(({ id }) => id === subgoal)?.atom ?? "";
  const all = bindingsOf(attempt);
  return [...new Set(attempt.groundings.map(({ subgoal, bindings }) => statementOf(atomOf(subgoal), bindings, all)))];
}

/** An answer with the proof behind it, both kept current so that a stopped run still has them. */
function answered(state: GoalMemState, attempt: Attempt, draft: Draft) {
  const proof = proofOf(attempt, draft.answer ?? "", state.evidence, state.clock.timeZone);
  const doubts = [...gapsOf(attempt), ...draft.gaps, ...assumptionsOf(proof), ...misreadingsIn(proof, state.evidence)];
  return { draft: { ...draft, citations: citationsOf(attempt), gaps: [...new Set(doubts)] }, proof };
}

/** Gives up the current rule, and the run if that was its last. */
function backtrack(state: GoalMemState, attempt: Attempt, { breadth }: Limits) {
  const subgoals = attempt.subgoals.filter(({ parent }) => parent === null).map(({ atom }) => atom);
  const failed = [...state.failed, { subgoals, open: gapsOf(attempt) }];
  return { failed, next: "decompose" as const, stopReason: failed.length < breadth ? null : ("round_limit" as const) };
}

/** Unifies again, with the records that overturn a link in view. No answer stands on that link meanwhile. */
const reconsider = ({ evidence, pool, overturning }: GoalMemState, later: MemoryRecord[]) => ({
  evidence: mergeEvidence(evidence, later),
  pool: [...idsOf(later), ...pool],
  overturning: [...overturning, ...idsOf(later)],
  draft: null,
  proof: undefined,
  next: "unify" as const,
});

export const retrieve = step<GoalMemState>(async ({ query, evidence: leads }, run) => {
  const queries = [query];
  if (leads.length > 0) return { queries, note: `Took over ${leads.length} records already found.` };
  const evidence = await lookUpLinked(run, query);
  return { queries, evidence, stopReason: evidence.length > 0 ? null : "exhausted", ...searchReport(query, evidence) };
});

export const decompose = step<GoalMemState>(async (state, run) => {
  const { failed, evidence } = state;
  const reply = await run.judge(decomposeGoal, { ...asked(state), records: evidence, failed });
  const proposed = reply.subgoals.filter((atom) => atom.trim()).slice(0, MAX_SUBGOALS);
  const atoms = proposed.length === 0 && failed.length === 0 ? [reply.goal] : proposed;
  if (atoms.length === 0 || failed.some(({ subgoals }) => sameRule(subgoals, atoms))) {
    return { stopReason: "exhausted", note: "No other decomposition is left to try." };
  }
  const { goal } = reply;
  return {
    goal,
    subgoals: atoms.map((atom, place) => ({ id: place + 1, atom, parent: null })),
    many: reply.many,
    groundings: [],
    rejected: [],
    rounds: 0,
    note: `${atoms.join(" ∧ ")} ⇒ ${goal}`,
    detail: { goal, subgoals: atoms },
  };
});

/** A rule's first search may find any record. A deeper one looks only for records that are new to the run. */
export const search = (limits: Limits) =>
  step<GoalMemState>(async (state, run) => {
    const { subgoals, evidence, rounds } = state;
    const queries = queriesFor(openSubgoals(state), subgoals, bindingsOf(state), state.queries);
    const options = { k: widthOf(state).search, exclude: rounds > 0 ? idsOf(evidence) : [] };
    const lists = await Promise.all(queries.map((query) => lookUpLatest(run, query, options)));
    const found = distinct(interleave(lists));

    const note = `Searched for ${queries.map((query) => JSON.stringify(query)).join(", ")} and found ${counted(found.length, "record")}.`;
    const report = {
      queries: [...state.queries, ...queries],
      evidence: mergeEvidence(evidence, found),
      note: queries.length > 0 ? note : "Nothing new to search for.",
      detail: { queries, found: idsOf(found) },
    };
    const again = rounds > 0 ? queries.flatMap((query) => namedAgain(query, state.question, evidence)) : [];
    const unread = again.filter(({ id }) => !state.pool.includes(id));
    const isWaiting = await run.judge(readsAfterAnySearch, { queries });
    if (
      rounds > 0 &&
      found.length + unread.length === 0 &&
      !isWaiting &&
      !(rounds === 1 && state.rejected.length > 0)
    ) {
      const proved = state.proof !== undefined && gapsOf(state).length === 0;
      return { ...report, ...(proved ? { next: "conclude" as const } : backtrack(state, state, limits)) };
    }
    const isFirst = rounds === 0 && (state.failed.length === 0 || found.length === 0);
    const pool = isFirst
      ? [...evidence.slice(0, QUESTION_RECORDS), ...found, ...evidence]
      : [...again, ...found, ...evidence.slice(0, REREAD.question)];
    return { ...report, pool: idsOf(distinct(pool)).slice(0, widthOf(state).pool), next: "unify" };
  });

export const unify = (limits: Limits) =>
  step<GoalMemState>(async (state, run) => {
    const { goal, evidence, queries, clock } = state;
    const shown = [...idsOf(citationsOf(state)), ...state.kept, ...state.rejected.map(({ id }) => id), ...state.pool];
    const pool = distinct(withIds(shown, evidence));
    const reply = await run.judge(groundSubgoals, {
      ...asked(state),
      records: run.fit(await run.judge(recordsToRead, { held: evidence, selected: pool }), widthOf(state).tokens),
      goal,
      subgoals: state.subgoals,
      accepted: state.groundings,
      rejected: state.rejected,
      queries,
    });

    const { claims, disowned } = await run.judge(claimsToCheck, {
      accepted: state.groundings,
      stated: reply.groundings,
    });
    const subgoals =
      reply.rule?.map((atom, place) => ({ id: place + 1, atom, parent: null })) ??
      refine(state, reply.antecedents, bindingsOf(state));
    const latestOnly = !state.many && !asksOfThen(analyseAsked(asked(state), evidence));
    const { accepted, rejected } = unifyClaims(claims, {
      subgoals,
      records: evidence,
      timeZone: clock.timeZone,
      latestOnly,
    });
    const attempt = { goal, subgoals, groundings: accepted };
    const [citations, gaps, grounded] = [citationsOf(attempt), gapsOf(attempt), statementsOf(attempt)];

    // An answer may lean on any claim made with it, so it is taken only if code has overruled none.
    const isClean = rejected.length === disowned && citations.length > 0 && !reply.refuted;
    const proposal = {
      answer: isClean ? reply.answer : null,
      calculation: isClean ? reply.calculation : null,
      citations,
      gaps: [],
    };
    const draft = reply.reading ?? (await checked(proposal, asked(state), evidence, run));
    const stands = isClean && Boolean(draft.answer?.trim());
    const isBetter = gaps.length <= searchableGaps(state.draft?.gaps ?? gaps).length || reply.reading !== undefined;
    // A reading whose steps do not all stand is still the best guess, but has no proof.
    const unproved = reply.reading && {
      draft: { ...draft, gaps: draft.gaps.length > 0 ? draft.gaps : [UNPROVED] },
      proof: undefined,
    };

    const rounds = state.rounds + 1;
    const canDeepen = rounds <= limits.depth;
    const later =
      canDeepen && !reply.reading && !state.many ? await laterLinks(run, state.question, citations, evidence) : [];
    const unseen = later.filter(({ id }) => !state.overturning.includes(id));
    const wantsMore = !reply.rule && openSubgoals(attempt).some((subgoal) => !state.subgoals.includes(subgoal));
    const route = () => {
      if (reply.refuted) return { stopReason: "exhausted" as const, draft: null, proof: undefined };
      if (unseen.length > 0) return reconsider(state, unseen);
      if (canDeepen && (gaps.length > 0 || wantsMore)) return { next: "search" as const };
      if (gaps.length > 0) return backtrack(state, attempt, limits);
      return { next: stands || unproved ? ("conclude" as const) : ("compose" as const) };
    };
    return {
      ...attempt,
      ...(stands && isBetter ? answered(state, attempt, draft) : unproved),
      rejected,
      kept: [...new Set([...reply.keep, ...idsOf(citations), ...state.kept])].slice(0, REREAD.kept),
      rounds,
      gaps: state.failed[0]?.open ?? gaps,
      ...route(),
      note: [
        `Grounded: ${grounded.join(" | ") || "nothing"}.`,
        ...rejected.map(({ id, reason }) => `Rejected ${id ?? "an assumption"}: ${reason}.`),
        ...(gaps.length > 0 ? [`Open: ${gaps.join(" | ")}.`] : []),
        ...(reply.refuted ? ["Memory tells this of somebody else."] : []),
      ].join(" "),
      detail: { grounded, rejected, open: gaps },
    };
  });

/** Answers from the proof's own records, when the goal is proved but the answer that came with it cannot be trusted. */
export const compose = step<GoalMemState>(async (state, run) => {
  const records = citedAmong(state.evidence, citationsOf(state)).slice(0, 2 * EVIDENCE);
  const draft = await draftFrom(state, run, records, statementsOf(state));
  const { answer } = draft;
  if (!answer?.trim()) return { draft: null, proof: undefined, note: "The grounded facts give no answer." };
  return { ...answered(state, state, draft), note: `Drafted ${JSON.stringify(answer)} from the proof's records.` };
});
