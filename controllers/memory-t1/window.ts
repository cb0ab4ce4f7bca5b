import { z } from "zod";
import { comparedEvents } from "../../core/english/compared-events.js";
import { wordingOf } from "../../core/english/question.js";
import type { Lasting } from "../../core/english/states.js";
import { toIso } from "../../core/fields.js";
import type { Filter } from "../../core/filter.js";
import type { TimeRange } from "../../core/record.js";
import { DAY_MS } from "../../core/time/day.js";
import { readDate } from "../../core/time/phrases.js";
import { type Clock, FAR_FUTURE, FAR_PAST } from "../../core/time/resolve.js";
import { anchorIn, datesAClause, hintsAtWindow, isDeadline } from "../../core/time/windows.js";
import { judgment } from "../../models/judgment.js";
import { readPlan } from "../chain-of-table/read-plan.js";
import { Asked, showAsked } from "../shared/asked.js";
import { Anchor } from "./anchor.js";

/** Where in time to look: a window, an event to count from, or with neither the whole history. */
export interface Focus {
  window: TimeRange | null;
  anchor: Anchor | null;
}

/** Whether the answer is a date, or is computed from the dates of events. */
export const asksForDates = ({ question }: Asked): boolean =>
  wordingOf(question).form === "when" || comparedEvents(question) !== undefined;

/** The focus as rules read it, or `undefined` if the question hints at one that they cannot read. */
export function readFocus(asked: Asked): Focus | undefined {
  const whole = { window: null, anchor: null };
  // Events that are compared are to be found wherever they lie.
  if (comparedEvents(asked.question)) return whole;
  const ranges = readPlan(asked).chain.flatMap((narrowing) =>
    narrowing.column === "date" && !narrowing.except ? narrowing.ranges : [],
  );
  const [first] = ranges;
  const lead = first ? asked.question.slice(0, Math.max(0, asked.question.indexOf(first.phrase))) : "";
  if (first && !datesAClause(lead)) {
    const ends = ranges.flatMap(({ from, to }) => [from, to]).sort();
    const certain = ranges.every((range) => range.certain) && !isDeadline(lead);
    return { ...whole, window: { ...first, from: ends[0] ?? first.from, to: ends.at(-1) ?? first.to, certain } };
  }
  const anchor = anchorIn(asked.question);
  if (anchor) return { window: null, anchor };
  return hintsAtWindow(asked.question) ? undefined : whole;
}

const Predicted = z.object({
  window: z.object({ from: z.string(), to: z.string() }).nullable(),
  anchor: Anchor.nullable(),
});

/** A model's window is a guess, so it widens if nothing in it answers. */
function windowOf({ from, to }: { from: string; to: string }, clock: Clock): TimeRange | null {
  const [first, last] = [readDate(from, clock), readDate(to, clock)];
  if (!first || !last || first.from >= last.to) return null;
  return { from: first.from, to: last.to, granularity: "day", certain: false, phrase: `${from} to ${to}` };
}

export const predictWindow = judgment({
  name: "predict_window",
  input: Asked,
  output: Predicted,
  prompt: `Say which stretch of time a question about past conversations is confined to. Give a window, or an anchor, or neither.

window: its first and last day as YYYY-MM-DD, if general knowledge dates it, as with a festival or a public event. Prefer the latest one before now.
anchor: if it is counted from an event in the speakers' own lives, which will be looked up. event: a few words to search for. phrase: the words of the question that set the time, copied exactly. fromDays and toDays: the first and last day of the stretch, counted from the event, negative before it, or null for an open end. Be generous.
Both are null if the question has no such limit, or if the time is what it asks for.`,
  show: showAsked,
  check: ({ window, anchor }, { clock }) => [
    ...(window && !windowOf(window, clock) ? ["window: give from and to as YYYY-MM-DD, the earlier first."] : []),
    ...((anchor?.fromDays ?? -Infinity) > (anchor?.toDays ?? Infinity)
      ? ["anchor: fromDays must not exceed toDays."]
      : []),
  ],
  local: () => ({ window: null, anchor: null }),
});

export const toFocus = ({ window, anchor }: z.infer<typeof Predicted>, clock: Clock): Focus => ({
  window: window && windowOf(window, clock),
  anchor: window ? null : anchor,
});

/** Days added to each side of a window at each step: none, the paper's margin of a week, and a month. */
const MARGINS = [0, 7, 31];

/** Days on each side of the window, all that came `"earlier"` than its end, or with null the whole history. */
export const Margin = z.union([z.number(), z.literal("earlier"), z.null()]);
export type Margin = z.infer<typeof Margin>;

/** The margins to try in turn. A state is looked for in all that came before. A guess ends with the whole history. */
export function marginsFor({ certain, from, to }: TimeRange, lasting: Lasting): Margin[] {
  const last = certain ? [] : [null];
  if (lasting === "surely" && to < FAR_FUTURE)
    return from <= FAR_PAST ? ["earlier", 0, null] : ["earlier", ...MARGINS.slice(1), ...last];
  return [...MARGINS, ...(lasting === "perhaps" && certain && to < FAR_FUTURE ? (["earlier"] as const) : last)];
}

export function widened(window: TimeRange, days: number): TimeRange {
  const moved = (time: string, by: number) =>
    time <= FAR_PAST || time >= FAR_FUTURE ? time : toIso(Date.parse(time) + by * DAY_MS);
  return { ...window, from: moved(window.from, -days), to: moved(window.to, days) };
}

/** Said in the window, or telling of an event in it: an April event may be told in May. */
export const within = ({ from, to }: TimeRange): Filter => ({
  or: [{ said: { from, to } }, { happened: { from, to } }],
});
