import { request } from "../../core/english/conversation/topic.js";
import { wordingOf } from "../../core/english/question.js";
import { lastingOf } from "../../core/english/states.js";
import { isPastEvent } from "../../core/time/windows.js";
import { readPlan } from "../chain-of-table/read-plan.js";
import type { Anchor } from "../memory-t1/anchor.js";
import { asksForDates, readFocus } from "../memory-t1/window.js";
import type { Asked } from "../shared/asked.js";

/**
 * "Before she moved" rules out what came later, where "before meals" rules out nothing. What was done or felt "after
 * the race" is told with the race, and one search finds it, so only a state is looked for after an event.
 */
const hasUsefulEnd = ({ event, fromDays }: Anchor, question: string): boolean =>
  isPastEvent(event, question) &&
  !wordingOf(question).scattered &&
  (fromDays === null || lastingOf(question) === "surely");

/** Whether a question asks what was so within a stretch of the past. "Recently" and "tonight" are none. */
function isConfined(asked: Asked): boolean {
  const { window, anchor } = readFocus(asked) ?? {};
  if (anchor) return (anchor.fromDays !== null && anchor.toDays !== null) || hasUsefulEnd(anchor, asked.question);
  const { looksBack } = wordingOf(request(asked.question));
  return looksBack && window?.certain === true && window.from <= asked.clock.now;
}

/**
 * Which time controller a question needs, if either, decided with no model and no search. One that names a
 * conversation goes to `chain-of-table`; one that asks for a time, or is confined to one, goes to `memory-t1`.
 */
export function timeRoute(asked: Asked): "chain-of-table" | "memory-t1" | undefined {
  if (readPlan(asked).namesConversation) return "chain-of-table";
  return asksForDates(asked) || isConfined(asked) ? "memory-t1" : undefined;
}
