import { toIso } from "../../fields.js";
import { dayOf } from "../../time/format.js";
import type { Clock } from "../../time/resolve.js";
import { MARK, type Reference, referenceIn } from "./reference.js";
import { speakerIn, statedTopic, topicOf } from "./topic.js";
import { SUMMARY, speaksOfTalk, topicWords } from "./vocabulary.js";

/** A question, the lines just before it, and when it is asked. */
export interface Exchange {
  question: string;
  history: readonly { text: string }[];
  clock: Clock;
}

const POINTS_BACK =
  /\b(?:(?<!\b(?:on|ok|okay|right|and|well|ahead),? |^)then|(?:that|the same|those|these) (?:day|morning|afternoon|evening|night|week|weekend|month|time|period|occasion|conversation|chat|discussion|session|call|talk|one)s?)\b/i;
const NEIGHBOUR =
  /\bthe (?:(?:day|one|time|session|chat|conversation|call) (before|after)(?= that| it|\W*$)|(previous|next|following) (?:day|one))(?: that| it)?/i;
/** A line that closes the subject asks for nothing. */
const CLOSES = /^(?!.*(?:\?|\b(?:yes|yeah|sure|please)\b))(?:\w+,? )?(?:thanks?|cheers|bye|no|never mind)\b/i;
const AGREES =
  /^(?:yes|yeah|yep|yup|sure|ok|okay|please|absolutely|definitely|of course|go (?:on|ahead|for it))\b[^?]{0,40}$/i;

/** "And the day after?" moves what the history named by one day or one session. */
function moved(reference: Reference, by: number, { timeZone }: Clock): Reference {
  const sessions = reference.sessions.map((mention) => {
    const place = by > 0 === (mention.by === "ordinal") ? mention.last + 1 : mention.first - 1;
    return { ...mention, first: place, last: place };
  });
  const times = reference.times.map((time) => ({
    ...dayOf(by > 0 ? time.to : toIso(Date.parse(time.from) - 1), timeZone),
    index: time.index,
  }));
  return { ...reference, sessions, times };
}

/** What each line names, in order. A bare time ("I mean Tuesday") or a step from one carries on from the line before. */
function named({ history, clock }: Exchange): Reference[] {
  const found: Reference[] = [];
  for (const { text } of history) {
    const previous = found.at(-1);
    const own = referenceIn(text, clock);
    const step = NEIGHBOUR.exec(text)?.[0];
    if (own) found.push(previous && topicWords(own.rest).length === 0 ? { ...own, tie: closer(own, previous) } : own);
    else if (previous && step) found.push(moved(previous, directionOf(step), clock));
  }
  return found;
}

const closer = (own: Reference, previous: Reference) => (own.tie === "event" ? previous.tie : own.tie);
const directionOf = (step: string) => (/before|previous/i.test(step) ? -1 : 1);

/** The conversation that the history last named, if the question leans on it, and any topic that went with it. */
export function inherited(asked: Exchange): (Reference & { stated: string[] }) | undefined {
  const { question, history, clock } = asked;
  if (history.length === 0 || CLOSES.test(question)) return undefined;
  const neighbour = NEIGHBOUR.exec(question);
  const pointer = neighbour ?? POINTS_BACK.exec(question);
  const offer = history.at(-1)?.text ?? "";
  const accepts = AGREES.test(question) && (SUMMARY.test(offer) || speaksOfTalk(offer));
  const rest = accepts && !topicOf(question).firm ? "" : pointer ? question.replace(pointer[0], MARK) : question;
  const topic = topicOf(rest);
  const open = topic.words.length === 0 || (!topic.firm && (SUMMARY.test(rest) || speaksOfTalk(rest)));
  if (!pointer && !open && !(speakerIn(rest) && topicWords(rest).length === 1)) return undefined;

  const references = named(asked);
  const afterTalk = history.some(
    ({ text }) => /\bwe\b/i.test(text) && /\b(?:talk|chat|spoke|conversation|discuss)/i.test(text),
  );
  const recap = pointer || speaksOfTalk(question) || (open && afterTalk);
  const found = references.findLast(({ tie }) => tie !== "event") ?? (recap ? references.at(-1) : undefined);
  if (!found) return undefined;
  const tie = speaksOfTalk(question) || (open && (afterTalk || found.tie !== "event")) ? "talk" : found.tie;
  const stated = open && !neighbour && !SUMMARY.test(rest) ? statedTopic(found.rest) : [];
  return { ...(neighbour ? moved(found, directionOf(neighbour[0]), clock) : found), tie, rest, stated };
}
