import { z } from "zod";
import { searchText } from "../controllers/shared/asked.js";
import { parse, RecollectError } from "../core/errors.js";
import { Query, readInstant, TimeInput, TimeZone, toIso } from "../core/fields.js";
import type { Clock } from "../core/time/resolve.js";
import type { Config } from "./runtime/run.js";
import { State } from "./runtime/state.js";

const When = z.object({ now: TimeInput.optional(), timeZone: TimeZone.default("UTC") });

/** The only place where a run reads the clock. A `now` without an offset is read in the question's zone. */
export function clockFrom(given: { now?: Date | string; timeZone?: string }): Clock {
  const { now, timeZone } = parse(
    When,
    { now: given.now || undefined, timeZone: given.timeZone || undefined },
    "options",
  );
  return { now: toIso((now && readInstant(now, timeZone)) || Date.now()), timeZone };
}

/** The first node of every controller. It resets the state, so that a thread can be asked one question after another. */
export const begin =
  (controller: string, schema: z.ZodType<State> = State) =>
  ({ question, history = [], leads = [], missing = [] }: State, config: Config): State => ({
    ...schema.parse({ question: parse(Query, question, "question"), history, leads: [], missing: [] }),
    controller,
    clock: clockFrom(config.context ?? {}),
    query: searchText(question, history),
    evidence: leads,
    gaps: missing,
    proof: undefined,
    confidence: undefined,
  });

/** What the first step sets in a graph that has no `begin`. */
export function unlessBegun({ clock, query, question, history = [] }: State, config: Config): Partial<State> {
  if (!clock) {
    throw new RecollectError("INVALID_INPUT", "A step needs a graph whose state is State, or State.extend({ ... }).");
  }
  return clock.now ? {} : { clock: clockFrom(config.context ?? {}), query: query || searchText(question, history) };
}
