import type { Excluded } from "../../core/english/conversation/exceptions.js";
import type { Reference } from "../../core/english/conversation/reference.js";
import { type ConversationRequest, readRequest } from "../../core/english/conversation/request.js";
import type { Topic } from "../../core/english/conversation/topic.js";
import type { SessionMention } from "../../core/time/sessions.js";
import type { Asked } from "../shared/asked.js";
import type { Interval, Narrowing } from "./operations.js";

export interface Plan extends Pick<ConversationRequest, "unread" | "without"> {
  chain: Narrowing[];
  topic: Topic;
  /** The question, standing alone, without the words that the chain has taken care of. */
  question: string;
}

/** A plan as rules read it. */
export type Reading = Plan & Pick<ConversationRequest, "namesConversation" | "sure">;

const intervalsBy = (by: SessionMention["by"], sessions: readonly SessionMention[]): Interval[] =>
  sessions.filter((mention) => mention.by === by).map(({ first, last }) => ({ first, last }));

/** Within a period, "our last chat" is the last of that period. */
function bySessions(sessions: readonly SessionMention[], inPeriod: boolean): Narrowing[] {
  const [counted, ago] = [intervalsBy("ordinal", sessions), intervalsBy("distance", sessions)];
  if (sessions.length === 0) return [];
  if (inPeriod) {
    const fromEnd = ago.map(({ first, last }) => ({ first: -last, last: -first }));
    return [{ column: "nth_session", intervals: [...counted, ...fromEnd] }];
  }
  return [
    counted.length > 0
      ? { column: "session", intervals: counted, orAgo: ago }
      : { column: "sessions_ago", intervals: ago },
  ];
}

function chainOf({ sessions, times, tie }: Reference): Narrowing[] {
  const ranges = times.map(({ index: _, ...range }) => range);
  const dates: Narrowing[] = ranges.length > 0 ? [{ column: "date", ranges, orEvents: tie !== "talk" }] : [];
  return [...dates, ...bySessions(sessions, ranges.length > 0)];
}

function exceptions({ times, sessions, weekdays }: Excluded, inPeriod: boolean): Narrowing[] {
  const left = bySessions(sessions, inPeriod);
  if (times.length > 0) left.push({ column: "date", ranges: times });
  if (weekdays.length > 0) left.push({ column: "weekday", intervals: weekdays });
  return left.map((narrowing) => ({ ...narrowing, except: true }));
}

/** Reads a question's sessions, dates, weekdays, speaker and topic with no model. */
export function readPlan(asked: Asked): Reading {
  const { reference, weekdays, excluded, speaker, ...reading } = readRequest(asked);
  const chain = reference ? chainOf(reference) : [];
  if (weekdays.length > 0) chain.push({ column: "weekday", intervals: weekdays });
  if (excluded) chain.push(...exceptions(excluded, chain[0]?.column === "date"));
  if (speaker && reference) chain.push({ column: "speaker", names: [speaker] });
  return { ...reading, chain };
}
