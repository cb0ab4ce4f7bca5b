import { z } from "zod";
import { hasCode, parse, RecollectError } from "../../core/errors.js";
import { compact, Key, Query } from "../../core/fields.js";
import { type Filter, toCondition, toErasure } from "../../core/filter.js";
import { instantOf } from "../../core/time/instants.js";
import type { Clock } from "../../core/time/resolve.js";
import { ARGS, type Args, type Checked, VERBS, type Verb } from "./operations.js";

const MAX_OPERATIONS = 1_000;

/** An unset variable would widen a filter, as it would an erasure. */
const Narrowing = z.custom<Filter>().transform((filter, context): Filter => {
  let problem: string | undefined;
  try {
    toCondition(filter);
    problem = 'is empty or has an undefined value. For every record, use the target { "all": true }.';
    return toErasure(filter);
  } catch (error) {
    if (!hasCode(error, "INVALID_INPUT", "LIMIT_EXCEEDED")) throw error;
    context.addIssue(problem ?? error.message);
    return z.NEVER;
  }
});

const Target = z
  .strictObject({
    ids: z.array(Key),
    filter: Narrowing,
    search: Query,
    within: Narrowing,
    all: z.literal(true),
    step: z.int().positive(),
    limit: z.int().positive(),
  })
  .partial()
  .refine(
    ({ ids, filter, search, all, step }) => given(ids, filter, search, all, step) === 1,
    "must have exactly one of ids, filter, search, all and step.",
  )
  .refine(({ within, search }) => !within || search, "has within, which only narrows search. Use filter.");

const Envelope = z.strictObject({
  op: z.enum(VERBS, { error: `must be one of: ${VERBS.join(", ")}.` }),
  target: Target.optional(),
  args: z.unknown().optional(),
});

const given = (...values: unknown[]) => values.filter((value) => value !== undefined && value !== false).length;

/** The rules that span fields. Each gives what is wrong, if anything is. */
const RULES: { [Op in Verb]?: (args: Args<Op>) => string | false } = {
  update: ({ text, append, rewrite, speaker, readers, writers }) =>
    given(text, append, rewrite) > 1
      ? "take only one of text, append and rewrite."
      : given(text, append, rewrite, speaker, readers, writers) === 0 &&
        "change nothing. Give text, append, rewrite, speaker, readers or writers.",
  label: (args) => given(...Object.values(args)) === 0 && "change nothing. Give add, remove, set, facets or infer.",
  split: ({ by, size, parts }) =>
    parts && given(by, size) > 0
      ? "take parts or by, but not both."
      : size !== undefined && by !== "chunk" && 'have size, which goes with by: "chunk".',
  expire: ({ at, cancel }) => given(at, cancel) !== 1 && 'need either at, such as "P30D" or "2027-01-31", or cancel.',
};

const broken = <Op extends Verb>({ op, args }: Checked<Op>) => RULES[op]?.(args);

const TIME_FIELDS = ["at", "until", "remindAt"];

function checkOperation(operation: unknown, index: number, clock: Clock): Checked {
  const { op, target, args: written = {} } = parse(Envelope, operation, `operation ${index + 1}`);
  const place = `operation ${index + 1} (${op})`;
  const fault = (message: string) => new RecollectError("INVALID_INPUT", `${place}, ${message}`);
  if (op === "encode" && target) throw fault("target: encode makes a new record, so it takes none.");
  if (op !== "encode" && !target) throw fault('target: is missing. Give one such as { "ids": ["m1"] }.');
  if ((target?.step ?? 0) > index) throw fault("target.step: must name an earlier operation. The first is 1.");

  const args: Record<string, unknown> = compact(parse(ARGS[op], written, `${place}, args`));
  for (const field of TIME_FIELDS) {
    const when = args[field];
    if (typeof when !== "string") continue;
    const instant = instantOf(when, clock);
    const quoted = `args.${field}: ${JSON.stringify(when)}`;
    if (!instant) throw fault(`${quoted} is not one certain time. Write it like "2027-01-31T09:00" or "P30D".`);
    if (op !== "encode" && instant <= clock.now) throw fault(`${quoted} is not in the future. Give a later time.`);
    args[field] = instant;
  }
  const checked = compact({ op, target: target && compact(target), args }) as Checked;
  const problem = broken(checked);
  if (problem) throw fault(`args: ${problem}`);
  return checked;
}

const Plan = z
  .array(z.unknown(), { error: "must be words, or a list of operations." })
  .max(MAX_OPERATIONS, `has over ${MAX_OPERATIONS} operations. Send it in parts.`);

/** Validates a plan and makes its times explicit. An error names the operation, the field and the rule. */
export const checkPlan = (plan: unknown, clock: Clock): Checked[] =>
  parse(Plan, plan, "request").map((operation, index) => checkOperation(operation, index, clock));
