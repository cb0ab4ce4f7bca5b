import { planSearch, validateResult } from "../../controllers/ggs/judgments.js";
import { adviceFrom, kindOf, lessonsOf, opening } from "../../controllers/ggs/lessons.js";
import { directiveAfter, lossOf } from "../../controllers/ggs/loss.js";
import { failureOf, mustNot, permitted, STRATEGIES, subtask, targetOf } from "../../controllers/ggs/plan.js";
import { needlessStrategies } from "../../controllers/ggs/policies.js";
import { checkCitations } from "../../controllers/shared/citations.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { namedAgain } from "../../controllers/shared/named-again.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { RecollectError } from "../../core/errors.js";
import { idsOf, withIds } from "../../core/record.js";
import { checked } from "../check.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { Execution } from "./execute.js";
import { type ExperienceOptions, experienceOf } from "./experience.js";
import type { GgsState } from "./state.js";

export interface Settings extends Execution {
  replans: number;
  experience?: ExperienceOptions;
}

const MAX_CRITERIA = 4;
/** The paper's time budget, for a run that has none of its own. */
const TIME_MS = 300_000;
/** The new records that one validation reads, and their room in its prompt. */
const READING = { first: { records: 40, tokens: 3_400 }, later: { records: 16, tokens: 1_800 } };

const unmetOf = ({ criteria, verdicts }: Pick<GgsState, "criteria" | "verdicts">) =>
  criteria.filter((_, place) => !verdicts.at(-1)?.[place]).map(({ text }) => text);

export const recall = ({ experience }: Settings) =>
  step<GgsState>(async (state, run) => {
    const kind = kindOf(asked(state));
    const advice = adviceFrom(await experienceOf(run, experience).read(), kind, state.clock.now);
    const stances = (["exploit", "caution", "avoid"] as const).filter((stance) => advice[stance].length > 0);
    const told = stances.map((stance) => `${stance} ${advice[stance].join(", ")}`).join("; ");
    return { advice, note: `Experience of "${kind}" questions: ${told || "none"}.`, detail: { kind, ...advice } };
  });

/** Experience binds the first plan only, so that it can cost a round but never an answer. */
export const plan = ({ delegate }: Settings) =>
  step<GgsState>(async (state, run) => {
    const { query, advice, attempts, directive, learnt, evidence } = state;
    const isFirst = directive === null;
    const openers = opening(query, advice);
    // Memory may have grown since the question itself last led nowhere.
    const deadEnds = advice.deadEnds.filter((target) => !openers.some((task) => targetOf(task) === target));
    const blocked = isFirst
      ? { strategies: [...advice.avoid], targets: deadEnds }
      : mustNot(attempts, state.losses.length);
    if (!delegate) blocked.strategies.push("delegate");
    blocked.strategies.push(...(await run.judge(needlessStrategies, undefined)));
    const allowed = STRATEGIES.filter((strategy) => !blocked.strategies.includes(strategy));
    const reply = await run.judge(planSearch, {
      ...asked(state),
      query,
      learnt,
      directive,
      attempts,
      allowed,
      records: evidence,
      criteria: state.criteria,
      unmet: unmetOf(state),
      preferred: advice.exploit.filter((strategy) => allowed.includes(strategy)),
    });

    // Records that were handed over stand for the search of the question itself.
    const opened = isFirst ? openers.slice(evidence.length > 0 ? 1 : 0) : [];
    const proposed = reply.subtasks.map((task) => subtask(task.strategy, task.query, task.sequence));
    const subtasks = permitted([...opened, ...proposed], blocked);
    const stated = reply.criteria.filter(({ text }) => text.trim()).slice(-MAX_CRITERIA);
    const criteria = stated.length > 0 ? stated : [{ text: state.question, kind: "verifiable" as const }];
    const told = subtasks.map(({ strategy, query }) => `${strategy} ${JSON.stringify(query)}`).join(", ");
    return {
      subtasks,
      criteria: isFirst ? criteria : state.criteria,
      note: told ? `Planned ${told}.` : "Found nothing more to try.",
      detail: { subtasks, blocked: blocked.strategies },
    };
  });

export const validate = step<GgsState>(async (state, run) => {
  const { criteria, evidence, attempts, verdicts, unread, subtasks } = state;
  if (unread.length === 0) {
    const met = verdicts.at(-1) ?? criteria.map(() => false);
    return { verdicts: [...verdicts, met], note: "There is nothing new to read." };
  }
  const room = evidence.length === unread.length ? READING.first : READING.later;
  const again = subtasks.flatMap(({ query }) =>
    verdicts.length > 0 ? namedAgain(query, state.question, evidence) : [],
  );
  const shown = new Set([...idsOf(state.learnt), ...idsOf(again), ...unread.slice(0, room.records)]);
  const selected = withIds(shown, evidence);
  const records = run.fit(await run.judge(recordsToRead, { held: evidence, selected }), room.tokens);
  const reply = await run.judge(validateResult, { ...asked(state), records, criteria, attempts });

  // A verdict counts only as far as code can bear it out: on citations that hold, and the last on an answer too.
  const proposed = await checked(reply, asked(state), evidence, run);
  const { held, broken } = checkCitations(proposed.citations, evidence);
  const answers = Boolean(proposed.answer?.trim()) && held.length > 0;
  const met = criteria.map(
    (_, place) =>
      held.length > 0 && reply.met[place] === true && (place < criteria.length - 1 || (answers && broken.length === 0)),
  );
  const unmet = unmetOf({ criteria, verdicts: [met] });
  const gaps = proposed.gaps.some((gap) => gap.trim()) ? proposed.gaps : unmet;
  const refuted = reply.refuted && !answers;
  const isWorse = (proposed.confidence ?? 1) < (state.draft?.confidence ?? 0);
  return {
    verdicts: [...verdicts, met],
    learnt: held.slice(0, EVIDENCE),
    draft: answers && !isWorse ? { ...proposed, gaps } : refuted ? null : state.draft,
    gaps,
    refuted,
    note: [
      `Met ${criteria.length - unmet.length} of ${criteria.length} criteria.`,
      ...(answers ? [`Drafted ${JSON.stringify(proposed.answer)}.`] : []),
      ...(unmet.length > 0 ? [`Unmet: ${unmet.map((text) => JSON.stringify(text)).join(", ")}.`] : []),
      ...(refuted ? ["Memory tells this of somebody else."] : []),
    ].join(" "),
    detail: { criteria, met },
  };
});

/** The solver: measures the round, chooses what comes next, and is the only writer of experience. */
export const solve = ({ replans, experience }: Settings) =>
  step<GgsState>(async (state, run) => {
    const { criteria, verdicts, draft, evidence } = state;
    const round = state.losses.length;
    const cited = idsOf(state.learnt);
    const failed = unmetOf(state).length > 0;
    const attempts = state.attempts.map((attempt) =>
      attempt.round === round && failed ? { ...attempt, failure: failureOf(attempt, cited) } : attempt,
    );
    const latest = attempts.filter((attempt) => attempt.round === round);
    const logical = latest.filter(({ failure }) => failure === "logical").length;
    const environmental = latest.filter(({ failure }) => failure === "environmental").length;
    const limits = { replans, ms: run.config.context?.budget?.ms ?? TIME_MS };
    const loss = lossOf(
      { criteria, verdicts, logical, environmental, ms: state.usage.ms },
      limits,
      state.losses.at(-1),
    );
    const losses = [...state.losses, loss];

    // With nothing left to try, no replans are left either.
    const isSpent = state.refuted || (round > 0 && latest.length === 0);
    const allowance = isSpent ? round : replans;
    const directive = directiveAfter(losses, allowance);
    const error = attempts.find((attempt) => attempt.error)?.error;
    // An outage must not pass for a memory that does not say.
    if (directive === "abandon" && evidence.length === 0 && error) throw new RecollectError("BACKEND_FAILED", error);

    const lesson = { kind: kindOf(asked(state)), directive, distance: loss.distance, attempts, cited };
    // Finding that the fact is somebody else's is no fault of the search.
    if (!state.refuted) await experienceOf(run, experience).append(lessonsOf(lesson, state.clock.now));
    const gaps = draft?.gaps.length ? draft.gaps : ["Time ran out before the answer could be accepted."];
    const [L, D, P, cost] = [loss.total, loss.distance, loss.implausibility, loss.cost].map((n) => n.toFixed(2));
    return {
      attempts,
      losses,
      directive,
      ...(directive === "abandon" && {
        draft: draft && { ...draft, gaps },
        stopReason: isSpent ? ("exhausted" as const) : ("round_limit" as const),
      }),
      note: `Loss ${L} (D ${D}, P ${P}, Ω ${cost}, ∇L ${loss.gradient.toFixed(2)}): ${directive}.`,
      detail: { loss, directive, replans: allowance, attempts: latest },
    };
  });
