import type { Reference } from "../../core/english/conversation/reference.js";
import { type ConversationRequest, readRequest } from "../../core/english/conversation/request.js";
import type { Topic } from "../../core/english/conversation/topic.js";
import type { Asked } from "../shared/asked.js";
import type { Narrowing } from "./operations.js";

export interface Plan {
  chain: Narrowing[];
  topic: Topic;
  /** The question, standing alone, without the words that the chain has taken care of. */
  question: string;
}

/** A plan as rules read it. */
export type Reading = Plan & Pick<ConversationRequest, "namesConversation" | "sure">;

function chainOf({ sessions, times, tie }: Reference): Narrowing[] {
  const ranges = times.map(({ index: _, ...range }) => range);
  if (ranges.length > 0) return [{ column: "date", ranges, orEvents: tie !== "talk" }];
  const by = sessions[0]?.by;
  const intervals = sessions.filter((mention) => mention.by === by).map(({ first, last }) => ({ first, last }));
  return [{ column: by === "ordinal" ? "session" : "sessions_ago", intervals }];
}

/** Reads a question's sessions, dates, weekdays, speaker and topic with no model. */
export function readPlan(asked: Asked): Reading {
  const { reference, weekdays, speaker, ...reading } = readRequest(asked);
  const chain = reference ? chainOf(reference) : [];
  if (weekdays.length > 0) chain.push({ column: "weekday", intervals: weekdays });
  if (speaker && reference) chain.push({ column: "speaker", names: [speaker] });
  return { ...reading, chain };
}
