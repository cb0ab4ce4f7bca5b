import { nestsDescription } from "../../core/english/descriptions.js";
import type { Asked } from "../shared/asked.js";
import { wantsGathering } from "../shared/gather.js";
import { wantsTimeline } from "../timeline/scope.js";
import { timeRoute } from "./time-route.js";

/** The ways in which `auto` can go about a question. "gather" is `direct` with its search widened. */
export const PATHS = ["direct", "gather", "timeline", "chain-of-table", "memory-t1", "memr3", "goal-mem"] as const;
export type Path = (typeof PATHS)[number];

export interface Choice {
  path: Path;
  reason: string;
}

/** The cheapest path that fits a question, decided with no model and no search. */
export function firstPath(asked: Asked): Choice {
  if (wantsTimeline(asked)) return { path: "timeline", reason: "the question follows a topic through the history" };
  const timed = timeRoute(asked);
  if (timed === "chain-of-table") return { path: timed, reason: "the question names a conversation by its time" };
  if (nestsDescription(asked.question))
    return { path: "direct", reason: "hops must first name what the question describes" };
  if (timed) return { path: timed, reason: "the question asks for a time, or is confined to one" };
  if (wantsGathering(asked)) return { path: "gather", reason: "a list or a count draws on the whole history" };
  return { path: "direct", reason: "one search may be enough" };
}
