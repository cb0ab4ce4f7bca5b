import type { z } from "zod";
import { firstPath } from "../../controllers/auto/choose.js";
import { improves, nextPath } from "../../controllers/auto/escalate.js";
import { findNames } from "../../controllers/goal-mem/chain.js";
import { OVERTURNED } from "../../controllers/shared/trails/outdated.js";
import { comparedThings } from "../../core/english/compared-things.js";
import { distinct } from "../../core/record.js";
import { addUsage, remaining } from "../../core/usage.js";
import { conclude as concludeAny } from "../conclude.js";
import { laterLinks } from "../hops.js";
import type { Config } from "../runtime/run.js";
import { asked, Outcome, type Question } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { AutoState } from "./state.js";

export const choose = step<AutoState>((state) => {
  const { path, reason } = firstPath(asked(state));
  return { path, note: `Chose ${path}: ${reason}.`, detail: { path, reason } };
});

interface Subgraph {
  invoke(input: z.infer<typeof Question>, config: never): Promise<unknown>;
}

/** Runs a controller on what is left of the budget, handing it the evidence and the gaps found so far. */
export const attempt =
  (subgraph: Subgraph) =>
  async (state: AutoState, config: Config): Promise<Partial<AutoState>> => {
    const { question, history, evidence, gaps, path, clock } = state;
    const context = { ...config.context, ...clock, budget: remaining(config.context?.budget ?? {}, state.usage) };
    const input = { question, history, leads: evidence, missing: gaps };
    const outcome = Outcome.parse(await subgraph.invoke(input, { ...config, context } as never));

    const { status, text, citations, stopReason, warnings } = outcome;
    const miscited = warnings.some(({ code }) => code === "CITATION_REJECTED");
    const accounts = {
      attempts: [
        ...state.attempts,
        { path, status, stopReason: stopReason ?? "complete", gaps: outcome.gaps, miscited },
      ],
      trace: [...state.trace, ...outcome.trace],
      usage: addUsage(state.usage, outcome.usage),
      warnings: [...state.warnings, ...warnings],
    };
    if (!improves(outcome, { status: state.status, confidence: state.draft?.confidence })) return accounts;
    return {
      ...accounts,
      // A citation that was refused on the way to a better answer is no fault of that answer.
      warnings: [...state.warnings.filter(({ code }) => code !== "CITATION_REJECTED"), ...warnings],
      status,
      draft: {
        answer: status === "unknown" ? null : text,
        citations,
        gaps: outcome.gaps,
        confidence: outcome.confidence,
      },
      gaps: outcome.gaps,
      evidence: outcome.evidence.length > 0 ? outcome.evidence : evidence,
      // The controller has already settled on its evidence.
      exhaustive: true,
      proof: outcome.proof,
      answeredBy: outcome.controller,
    };
  };

export const check = step<AutoState>(async (state, run) => {
  const { attempts, evidence } = state;
  const last = attempts.at(-1);
  if (!last || evidence.length === 0)
    return { stopReason: last?.stopReason ?? "exhausted", note: "Stopped: there is no evidence to go on from." };
  if (run.compact && last.status !== "answered")
    return { stopReason: last.stopReason, note: "Stopped: the model is too weak to steer a further search." };
  // The local reasoner takes the latest value at each hop by itself.
  const isUnchecked =
    last.status === "answered" &&
    state.draft?.confidence === undefined &&
    attempts.length === 1 &&
    last.path === "direct";
  const later = isUnchecked ? await laterLinks(run, state.question, state.draft?.citations ?? [], evidence) : [];
  if (state.draft && later.length > 0) {
    const gaps = [OVERTURNED];
    const reason = "a later record changes a link of the answer";
    return {
      path: "memr3",
      status: "partial",
      gaps,
      draft: { ...state.draft, gaps },
      evidence: distinct([...later, ...evidence]),
      note: `Escalated to memr3: ${reason}.`,
      detail: { path: "memr3", reason },
    };
  }
  const compares = comparedThings(state.question) !== undefined;
  const looksForLead = last.status !== "answered" && !compares;
  const names = looksForLead ? (await run.judge(findNames, { ...asked(state), records: evidence })).names : [];
  const { path, reason } = await run.judge(nextPath, { ...last, compares, lead: names.at(-1) });
  if (!path) return { stopReason: last.stopReason, note: `Stopped: ${reason}.`, detail: { path: null, reason } };
  return { path, note: `Escalated to ${path}: ${reason}.`, detail: { path, reason } };
});

export const conclude = (state: AutoState, config: Config): Partial<AutoState> => ({
  ...concludeAny(state, config),
  controller: state.answeredBy,
});
