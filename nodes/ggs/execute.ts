import { groupsOf, type Subtask } from "../../controllers/ggs/plan.js";
import { mergeEvidence } from "../../controllers/shared/evidence.js";
import { cancellable } from "../../core/cancel.js";
import { hasCode, messageOf } from "../../core/errors.js";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, idsOf } from "../../core/record.js";
import { step } from "../runtime/step.js";
import type { GgsState } from "./state.js";
import { type Delegate, type Errand, strategies } from "./strategies.js";

const RETRIES = 2;

export interface Execution {
  /** How long one try of a subtask may take. */
  timeoutMs: number;
  delegate?: Delegate;
}

/** The paper's fast loop. A backend's failure is a result to plan around, so it is returned and not thrown. */
async function attempt(task: Subtask, errand: Errand, timeoutMs: number) {
  const { meter } = errand.run;
  const late = new Error(`No reply within ${timeoutMs} ms.`);
  // A delegate gets no timeout or retry here, because its model calls have their own.
  const isDelegated = task.strategy === "delegate";
  const deadline = isDelegated ? undefined : { ms: timeoutMs, error: () => late };
  for (let retries = 0; ; retries++) {
    try {
      const records = await cancellable(() => strategies[task.strategy](errand), meter.signal, deadline);
      return { task, records, error: null };
    } catch (error) {
      if (meter.signal?.aborted || (isDelegated && !hasCode(error, "BACKEND_FAILED"))) throw error;
      if (retries < RETRIES && error !== late && !isDelegated) continue;
      meter.warn({ code: "STRATEGY_FAILED", message: `The ${task.strategy} strategy failed. ${messageOf(error)}` });
      return { task, records: [], error: messageOf(error) };
    }
  }
}

export const execute = ({ timeoutMs, delegate }: Execution) =>
  step<GgsState>(async (state, run) => {
    const round = state.losses.length;
    const attempts: GgsState["attempts"] = [];
    let held = state.evidence;
    for (const group of groupsOf(state.subtasks)) {
      const results = await Promise.all(
        group.map((task) => attempt(task, { query: task.query, held, state, run, delegate }, timeoutMs)),
      );
      const lists = results.map(({ records }) => records).filter((records) => records.length > 0);
      // The first search of a run is for the question itself, and keeps the top places.
      const best = held.length > 0 ? held : (lists.shift() ?? []);
      const known = new Set(idsOf(best));
      held = mergeEvidence(
        best,
        distinct(interleave(lists)).filter(({ id }) => !known.has(id)),
      );
      for (const { task, records, error } of results) {
        attempts.push({ ...task, round, found: idsOf(records), error, failure: null });
      }
    }
    const read = new Set(round === 0 ? [] : idsOf(state.evidence));
    const told = attempts.map(
      ({ strategy, found, error }) => `${strategy} ${error ? "failed" : `found ${found.length}`}`,
    );
    return {
      evidence: held,
      unread: idsOf(held).filter((id) => !read.has(id)),
      attempts: [...state.attempts, ...attempts],
      note: told.length > 0 ? `Ran the plan: ${told.join(", ")}.` : "There was nothing to run.",
    };
  });
