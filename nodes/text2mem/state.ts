import { z } from "zod";
import type { Checked, Operation } from "../../controllers/text2mem/operations.js";
import type { Warning } from "../../core/errors.js";
import type { Filter } from "../../core/filter.js";
import type { MemoryRecord } from "../../core/record.js";
import { noUsage, type Usage } from "../../core/usage.js";
import { Context, typedAs } from "../runtime/context.js";
import { listOf, State, trusted } from "../runtime/state.js";
import type { Change } from "./workspace.js";

/** What a command did, or would do. */
export interface Managed {
  /** Only `"applied"` wrote anything. `"preview"` is a dry run, and `"unchanged"` had nothing to write. */
  status: "applied" | "unchanged" | "preview" | "unconfirmed";
  /** The plan, pinned to ids and with its texts written out. It can be run again as it is, with no model. */
  operations: Operation[];
  changes: Change[];
  /** Why the plan needs confirmation. Empty if it does not. */
  risks: string[];
  /** What `retrieve` found. */
  records: (Partial<MemoryRecord> & { id: string })[];
  /** The ids of the records whose expiry fired. */
  expired: string[];
  /** The records whose reminder is due. */
  reminders: MemoryRecord[];
  usage: Usage;
  warnings: Warning[];
}

/** `true` confirms whatever the plan turns out to be. A function is shown the preview, and decides. */
export type Confirm = boolean | ((preview: Managed) => boolean | Promise<boolean>);

/** Confirmation comes with the run and not with the plan, so that no model can give it and no thread remembers it. */
export const CommandContext = typedAs<CommandContext>(
  Context.omit({ method: true }).extend({
    dryRun: z.boolean().optional().describe("Preview the changes, and write nothing."),
    confirm: z.unknown().meta({ type: "boolean", description: "Allow destructive and broad changes." }).optional(),
    actor: z.string().optional().describe("Who is acting. Default: the store's owner."),
  }),
);
export type CommandContext = Context & { dryRun?: boolean; confirm?: unknown; actor?: string; signal?: AbortSignal };

export const Request = z.object({
  request: z.union([z.string(), z.array(z.unknown())]).describe("What to do: words, or a list of operations."),
});

export const CommandOutcome = z.object({
  status: z.enum(["applied", "unchanged", "preview", "unconfirmed"]).default("preview"),
  operations: listOf(trusted<Checked>()),
  changes: listOf(trusted<Change>()),
  risks: listOf(z.string()),
  records: listOf(trusted<Managed["records"][number]>()),
  expired: listOf(z.string()),
  reminders: listOf(trusted<MemoryRecord>()),
  usage: trusted<Usage>().default(noUsage),
  warnings: listOf(trusted<Warning>()),
});

export const CommandState = z.object({
  ...Request.shape,
  ...CommandOutcome.shape,
  clock: State.shape.clock,
  /** The plan as it was given or written, before validation. */
  proposed: listOf(z.unknown()),
  /** `changes`, those to internal records or ones that the actor may not read, and targets that stay as they are. */
  staged: listOf(trusted<Change>()),
  /** The records that are erased or anonymised, as opposed to removed. */
  erased: listOf(z.string()),
  /** Filters that must match nothing when the changes are written. */
  watched: listOf(trusted<Filter>()),
  purges: z.boolean().default(false),
  approved: z.boolean().default(false),
});
export type CommandState = z.infer<typeof CommandState>;
