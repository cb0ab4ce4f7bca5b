import { compact } from "../core/fields.js";
import type { Filter } from "../core/filter.js";
import { type Flags, UsageError, type Values } from "./command.js";
import { timeFlag, zoneFlag } from "./time.js";

export const filterFlags = {
  id: { value: "ID", multiple: true, help: "This record" },
  speaker: { value: "NAME", multiple: true, help: "What this person said" },
  session: { value: "ID", multiple: true, help: "What was said in this session" },
  on: { value: "DAY", help: "What was said on this day" },
  since: { value: "TIME", help: "What was said at or after this time" },
  before: { value: "TIME", help: "What was said before this time" },
  "time-zone": { value: "ZONE", help: "The zone of those days and times (default: UTC)" },
} as const satisfies Flags;

function saidSpan({ on, since, before }: Values<typeof filterFlags>, zone?: string): Filter["said"] {
  if (on && (since || before)) throw new UsageError("Give --on, or --since and --before, but not both.");
  if (on && !/^\d{4}-\d\d-\d\d$/.test(on))
    throw new UsageError(`--on: "${on}" is not a day. Write it like 2026-03-02.`);
  const day = timeFlag("--on", on, zone);
  const from = day ?? timeFlag("--since", since, zone);
  const to = day?.plus({ days: 1 }).startOf("day") ?? timeFlag("--before", before, zone);
  if (from && to && from >= to) throw new UsageError("--since must be earlier than --before.");
  return (from ?? to) && compact({ from: from?.toJSDate(), to: to?.toJSDate() });
}

/** Empty if no flag narrows it. */
export const filterOf = (flags: Values<typeof filterFlags>): Filter =>
  compact({
    ids: flags.id,
    speaker: flags.speaker,
    session: flags.session,
    said: saidSpan(flags, zoneFlag(flags["time-zone"])),
  });
