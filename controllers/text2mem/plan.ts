import { z } from "zod";
import { type Command, readCommands } from "../../core/english/memory-commands.js";
import { hasCode, RecollectError } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import { formatInstant } from "../../core/time/format.js";
import { spanOf } from "../../core/time/instants.js";
import type { Clock } from "../../core/time/resolve.js";
import { judgment } from "../../models/judgment.js";
import { Asked } from "../shared/asked.js";
import { ARGS, type Target, VERBS } from "./operations.js";
import { checkPlan } from "./validate.js";

/** Arguments that only a caller's own JSON may set. */
const WITHHELD = ["readers", "writers", "source", "fields", "parts"];

/** The same fields as strict structured output wants them: all required, and null where left out. */
function nullable({ shape }: z.ZodObject): z.ZodRawShape {
  const offered = Object.entries(shape).filter(([name]) => !WITHHELD.includes(name));
  return Object.fromEntries(
    offered.map(([name, field]) => {
      if (!(field instanceof z.ZodOptional)) return [name, field];
      const inner = field.unwrap();
      return [name, z.nullable(inner instanceof z.ZodObject ? z.object(nullable(inner)) : inner)];
    }),
  );
}

const Which = z
  .object({
    ids: z.array(z.string()),
    about: z.string(),
    speaker: z.string(),
    said: z.string(),
    tags: z.array(z.string()),
    status: z.enum(["archived", "deleted"]),
    all: z.boolean(),
    step: z.int(),
    limit: z.int(),
  })
  .partial();

/** One step of a plan as a reasoner words it, without its nulls. */
interface Step extends Command {
  which?: z.infer<typeof Which>;
}

const Steps = z.array(
  z.object({
    action: z.union(VERBS.map((op) => z.object({ op: z.enum([op]), ...nullable(ARGS[op]) }))),
    which: z.object(nullable(Which)).nullable(),
  }),
);

function saidIn(words: string, clock: Clock) {
  const span = spanOf(words, clock);
  if (span) return span;
  throw new RecollectError(
    "INVALID_INPUT",
    `${JSON.stringify(words)} is not one certain span of time. Write it like "in March 2026" or "before 2 May 2026".`,
  );
}

function targetOf(which: NonNullable<Step["which"]>, clock: Clock): Target {
  const { ids, about, speaker, said, tags, status, all, step, limit } = which;
  const fields = compact({
    speaker,
    status,
    tags: tags?.length ? tags : undefined,
    said: said ? saidIn(said, clock) : undefined,
  });
  const filter = Object.keys(fields).length > 0 ? fields : undefined;
  const named = { ids: ids?.length ? ids : undefined, step, limit };
  if (about) return compact({ ...named, search: about, within: filter });
  return compact({ ...named, filter, all: (all && !filter) || undefined });
}

/** A reasoner's steps as operations, yet to be validated. */
export function toOperations(steps: readonly unknown[], clock: Clock): unknown[] {
  const bare: Step[] = JSON.parse(JSON.stringify(steps, (_, value) => value ?? undefined));
  return bare.map(({ action: { op, ...args }, which }) =>
    op === "encode" ? { op, args } : { op, target: which && targetOf(which, clock), args },
  );
}

/** It is shown no record's text, so that nothing stored can choose what is done. */
export const planOperations = judgment({
  name: "plan_operations",
  input: z.object({
    request: z.string(),
    speakers: z.array(z.string()),
    ids: z.array(z.string()),
    clock: Asked.shape.clock,
  }),
  output: z.object({ steps: Steps as z.ZodType<unknown[]>, problem: z.string().nullable() }),
  prompt: `Turn a request about someone's stored memories into the fewest steps that do all of it, and no more. Leave null whatever it does not ask for.

Actions:
- encode: store something new. Write text so that it stands alone. Leave at and which null.
- update: correct what is stored. Describe the correction in rewrite, or add words with append. Use text only if the whole new wording is dictated.
- label: add, remove or set tags, or set facets. Use infer if the tags are left to you.
- promote: make more prominent (weight runs from 0 to 1, and is usually 0.5), set a reminder, or restore what was archived or deleted.
- demote: make less prominent, or archive.
- merge: combine records into one. summarize: store a digest of them. Leave text null for both.
- split: break records into parts.
- delete: recoverable, unless hard. Use hard only if the request wants it gone for good.
- lock: protect from change. The mode "none" unlocks.
- expire: take an action at a later time, or cancel that. Its "erase" is a hard delete.
- retrieve: show records.

"which" picks the records, in one of these ways:
- about: the subject, as a phrase that keeps every detail the request gives. You cannot see the records; they are picked by this phrase later.
- speaker (spelt as in speakers), said (when it was said, such as "before June" or "last week"), tags and status, alone or together with about. Use speaker only if the request is about who said it.
- ids, if the request gives them. all, for the whole memory.
- step: the number, from 1, of an earlier step, for what it made or acted on.
Set limit only if the request gives a number of records.

Write at, until and remindAt as an ISO 8601 duration from now, such as "P30D", or as a local date and time, such as "2031-01-31T09:00". remindEvery is a duration.

If this is not a request to manage memories, does not say which ones, or cannot be done exactly with these steps, give no steps and say why in problem, in one sentence for the person who asked.`,
  show: ({ request, speakers, clock }) => ({ now: formatInstant(clock.now, clock.timeZone), speakers, request }),
  check({ steps, problem }, { clock }) {
    if (steps.length === 0) return problem ? [] : ["Give some steps, or say what the problem is."];
    try {
      checkPlan(toOperations(steps, clock), clock);
      return [];
    } catch (error) {
      if (hasCode(error, "INVALID_INPUT", "LIMIT_EXCEEDED")) return [error.message];
      throw error;
    }
  },
  local: ({ request, ...known }) => ({ steps: readCommands(request, known), problem: null }),
});
