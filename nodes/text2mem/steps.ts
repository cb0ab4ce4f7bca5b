import { mayRead } from "../../controllers/text2mem/governance.js";
import type { Checked } from "../../controllers/text2mem/operations.js";
import { planOperations, toOperations } from "../../controllers/text2mem/plan.js";
import { risksOf } from "../../controllers/text2mem/risks.js";
import { checkPlan } from "../../controllers/text2mem/validate.js";
import { cancellable } from "../../core/cancel.js";
import { hasCode, parse, RecollectError } from "../../core/errors.js";
import { Query } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { clockFrom } from "../begin.js";
import { commit, purge } from "./commit.js";
import { settleDue } from "./due.js";
import { Effects } from "./effects.js";
import { ground } from "./ground.js";
import { mentionsIn } from "./mentions.js";
import { type Config, metered, type Run, signalOf } from "./run.js";
import { CommandOutcome, CommandState } from "./state.js";
import { resolveTarget } from "./targets.js";
import { apply } from "./verbs.js";
import { differs } from "./workspace.js";

/** Resets the state, so that a thread can take one command after another, and fixes the clock. */
export const begin = ({ request }: CommandState, config: Config): CommandState => ({
  ...CommandState.parse({ request: typeof request === "object" ? request : parse(Query, request, "request") }),
  proposed: typeof request === "string" ? [] : request,
  clock: clockFrom(config.context ?? {}),
});

export const plan = metered(async ({ request: words, clock }, run) => {
  const request = String(words);
  const { steps, problem } = await run.judge(planOperations, { request, clock, ...(await mentionsIn(request, run)) });
  if (steps.length === 0) throw new RecollectError("INVALID_INPUT", `Nothing was changed. ${problem}`);
  return { proposed: toOperations(steps, clock) };
});

export const validate = ({ proposed, clock }: CommandState) => ({ operations: checkPlan(proposed, clock) });

function project(record: MemoryRecord, fields?: readonly string[]) {
  const kept = Object.entries(record).filter(([field]) => fields?.includes(field) ?? true);
  return { id: record.id, ...Object.fromEntries(kept) };
}

/** Stages one operation on top of those before it. */
async function rehearse(operation: Checked, earlier: string[][], run: Run) {
  const { space, clock, actor } = run;
  const effects = new Effects(space, { now: clock.now, actor });
  const targets = await resolveTarget(operation, earlier, run);
  const pinned = await ground(operation, targets, run);
  // A digest leaves its records as they are, but must not be written if one was forgotten in the meantime.
  if (operation.op !== "retrieve") for (const record of targets) space.set(record.id, record, record);
  const ids: string[][] = [];
  for (const one of pinned) {
    // Read again, since one part of an operation can change the records of the next.
    const records = await space.get(one.target?.ids ?? []);
    ids.push(await apply(one, { records, effects, clock, index: earlier.length }));
  }
  return { targets, pinned, ids: ids.flat() };
}

/** Works the whole plan out against the store without writing to it. */
export const preview = metered(async ({ operations, clock }, run) => {
  const due = await settleDue(run);
  const earlier: string[][] = [];
  const done: Pick<CommandState, "operations" | "risks" | "records">[] = [];
  for (const [index, operation] of operations.entries()) {
    const place = `operation ${index + 1} (${operation.op})`;
    const { targets, pinned, ids } = await rehearse(operation, earlier, run).catch((cause: unknown) => {
      if (!hasCode(cause, "REFUSED", "INVALID_INPUT", "MODEL_REQUIRED")) throw cause;
      throw new RecollectError(cause.code, `${place}: ${cause.message} Nothing was changed.`, { cause });
    });
    if (ids.length === 0) run.warn({ code: "NOTHING_MATCHED", message: `${place} found nothing to act on.` });
    earlier.push(ids);
    done.push({
      operations: pinned,
      risks: risksOf(operation, operations, targets, clock.now).map((risk) => `${place} ${risk}`),
      records: operation.op === "retrieve" ? targets.map((record) => project(record, operation.args.fields)) : [],
    });
  }
  const { touched: staged, erased, watched } = run.space;
  // Also with nothing matched: running a killed plan again must finish its erasure.
  const purges = erased.length > 0 || operations.some(({ op, args }) => op === "delete" && args.hard);
  const isShown = (record?: MemoryRecord) => record && record.status !== "internal" && mayRead(record, run.actor);
  return {
    ...due,
    operations: done.flatMap(({ operations }) => operations),
    risks: done.flatMap(({ risks }) => risks),
    records: done.flatMap(({ records }) => records),
    changes: staged.filter(differs).filter(({ before, after }) => isShown(before ?? after)),
    staged,
    erased,
    watched,
    purges,
  };
});

export async function confirm(state: CommandState, config: Config): Promise<Partial<CommandState>> {
  const { dryRun, confirm: decide } = config.context ?? {};
  if (dryRun) return { status: "preview" };
  if (!state.staged.some(differs)) return { status: "unchanged", approved: state.purges };
  if (state.risks.length === 0) return { approved: true };
  const ask = async () =>
    typeof decide === "function" ? decide(structuredClone(CommandOutcome.parse(state))) : decide;
  return (await cancellable(ask, signalOf(config))) === true ? { approved: true } : { status: "unconfirmed" };
}

export const execute = metered(
  async (state, { store, call }) => {
    const changesSomething = state.staged.some(differs);
    if (changesSomething) await commit(store, state, call);
    if (state.purges) await purge(store, state.staged, call);
    return { status: changesSomething ? "applied" : "unchanged" };
  },
  { writes: true },
);
