import { z } from "zod";
import { RESULT_STATUSES, STOP_REASONS } from "../../core/result.js";
import type { Policy } from "../../models/judgment.js";
import { searchableGaps } from "../shared/draft.js";
import { type Choice, PATHS } from "./choose.js";

/** How one path ended. */
export const Attempt = z.object({
  path: z.enum(PATHS),
  status: z.enum(RESULT_STATUSES),
  stopReason: z.enum(STOP_REASONS),
  gaps: z.array(z.string()),
  /** Code refused one of its citations. */
  miscited: z.boolean(),
});
export type Attempt = z.infer<typeof Attempt>;

interface Situation extends Attempt {
  /** The name that the evidence gives to something which the question only describes. */
  lead?: string;
  /** The question compares things, and each can be searched for by itself. */
  compares: boolean;
}

type Next = Partial<Choice> & { reason: string };

/** What ends the run under either reasoner. The first matching rule wins. */
function ending({ path, status, stopReason, gaps }: Attempt): Next | undefined {
  if (status === "answered") return { reason: "no gap is left, and every citation holds" };
  if (status === "partial" && searchableGaps(gaps).length === 0) return { reason: "no search can close an assumption" };
  if (stopReason === "budget") return { reason: "the budget is spent" };
  if (stopReason === "invalid_reply") return { reason: "the model's replies cannot be used" };
  if (path === "chain-of-table") return { reason: "the question rules out every other conversation" };
  if (path === "timeline" && status === "partial") return { reason: "a short answer cannot improve on an account" };
  if (path === "goal-mem") return { reason: "no stronger controller is left" };
  return undefined;
}

function followGap({ path, gaps, miscited }: Attempt): Next {
  if (path === "memr3") {
    return miscited
      ? { path: "goal-mem", reason: "a citation does not hold, so each step needs proof" }
      : { reason: "further searches did not close the gap" };
  }
  return { path: "memr3", reason: miscited ? "a citation does not hold" : `there is a gap (${gaps.join("; ")})` };
}

/** The local reasoner's searches are made of the question's own words, so they seldom pay without a new name. */
function followLead({ lead, compares }: Situation): Next {
  if (compares) return { path: "goal-mem", reason: "each side of the comparison needs a search of its own" };
  return lead
    ? { path: "goal-mem", reason: `the evidence names ${lead}, and the rest of the chain is missing` }
    : { reason: "the evidence suggests nothing more to search for" };
}

/** Where to go after an attempt. With no `path`, the run ends. */
export const nextPath: Policy<Situation, Next> = {
  chat: (situation) => ending(situation) ?? followGap(situation),
  local: (situation) => ending(situation) ?? followLead(situation),
};

const WORTH = { unknown: 0, partial: 1, answered: 2 };

type Result = { status: Attempt["status"]; confidence?: number };

/** A later attempt has seen more, so it wins a tie unless it is less sure. It never takes away an answer that stood. */
export const improves = (later: Result, earlier: Result): boolean =>
  later.status === earlier.status
    ? (later.confidence ?? 1) >= (earlier.confidence ?? 0)
    : WORTH[later.status] > WORTH[earlier.status];
