import { terms } from "../../terms.js";
import { EVERY_WEEK, recurringWeekdays } from "../../time/phrases.js";
import { pronounsIn } from "../pronouns.js";
import { type Excluded, exceptionIn, readExcluded } from "./exceptions.js";
import { type Exchange, inherited } from "./history.js";
import { qualifiesReference, unreadIn } from "./leftovers.js";
import { MARK, meetingIn, type Reference, referenceIn } from "./reference.js";
import { beyondRequest, request, speakerIn, TALKS_IN_OTHER_WORDS, type Topic, topicOf } from "./topic.js";
import { SUMMARY, speaksOfTalk, topicWords } from "./vocabulary.js";

/** Which conversations a question points to, and what it wants of them. */
export interface ConversationRequest {
  reference?: Reference;
  /** "On Fridays", "at weekends". */
  weekdays: ReturnType<typeof recurringWeekdays>;
  /** "Except on the 12th". */
  excluded?: Excluded;
  /** Words that narrow the conversations in a way that no rule could read. */
  unread?: string;
  /** The subject that those words leave out, if they do: "apart from the tax return". */
  without?: string[];
  speaker?: string;
  topic: Topic;
  /** The question, standing alone, without the words that point to conversations. */
  question: string;
  /** The question picks out conversations, as opposed to merely holding a date. */
  namesConversation: boolean;
  /** Nothing is left for a model to make out. */
  sure: boolean;
}

const UNMARKED = new RegExp(
  String.raw`(?:,? (?:as|according to) (?:\w+ ){1,4}?)?(?:\b(?:on|in|during|from|over|of|at) )?(?:(?:the|our) )?${MARK}(?:['’]s)?,?`,
  "gi",
);

/** "What did I do?" and "Where were we?" hold no topic word, and yet ask for one fact. */
const ASKS_FACT =
  /\b(?:when|where|who|why|which|how (?:many|much|long|often))\b|\b(?:did|do|was|were|am|have) (?:I|you|s?he|they) (?!miss)\w/i;
const APPOINTMENT = /\b(?:the|my|his|her) (?:talk|meeting)\b|\bwhat(?: is| are|['’]s) (?:on|happening|we)\b/i;
const ASKS_ACCOUNT = /\bwhat(?!(?: about)? §)\b|\b(?:every|any)thing\b|\b(?:messages|notes|topics|logs?|history)\b/i;
/** "Brief me on Monday", "Condense last week": an order whose only object is the time. */
const ORDERS = new RegExp(
  String.raw`^(?:please |(?:can|could|would) you )*\w+(?: me(?: \w+){1,3})? ${MARK}\W*(?:for me|please)?\W*$`,
  "i",
);
const ALL_TALK = /\b(?:all|everything|so far|ever|whole|entire)\b/i;

/** Whether a question wants an account of all that was said at a time. `rest` has `MARK` in place of that time. */
function asksForAccount(rest: string, topic: Topic, { question, history }: Exchange): boolean {
  const asking = request(rest);
  if (topic.words.length > 0)
    return !topic.firm && [SUMMARY, ORDERS, TALKS_IN_OTHER_WORDS].some((cue) => cue.test(asking));
  if (speaksOfTalk(question) || SUMMARY.test(rest)) return true;
  if (ASKS_FACT.test(asking) || APPOINTMENT.test(asking)) return false;
  if (ASKS_ACCOUNT.test(asking) || (terms(rest).length > 0 && ORDERS.test(asking))) return true;
  // "And on Tuesday?" carries on from the lines before.
  const afterTalk = history.length === 0 || history.some(({ text }) => speaksOfTalk(text) || SUMMARY.test(text));
  return terms(rest).length === 0 && afterTalk;
}

function readPlainly(asked: Exchange): ConversationRequest {
  const { question, history, clock } = asked;
  const own = referenceIn(question, clock);
  const borrowed = own ? undefined : inherited(asked);
  const reference = own ?? borrowed;
  const talk = speaksOfTalk(question);
  const unweekly = (reference?.rest ?? question).replace(EVERY_WEEK, MARK);
  const weekdays = talk && topicOf(unweekly).words.length === 0 ? recurringWeekdays(question) : [];
  const rest = weekdays.length > 0 ? unweekly : (reference?.rest ?? question);

  const stated = borrowed?.stated ?? [];
  const meeting = reference?.tie === "event" ? meetingIn(rest) : undefined;
  const given = meeting ? [...new Set([...topicOf(rest).words, ...meeting])] : stated;
  const topic = given.length > 0 ? { words: given, firm: true } : topicOf(rest);
  const whole = topic.words.length === 0;
  const account = asksForAccount(rest, topic, asked);
  // "What happened on Friday?" takes in what was told of it later.
  const happenings = account && !talk && /\bhappen/i.test(rest) && reference?.tie !== "talk";
  const tie = happenings ? "either" : account ? "talk" : (reference?.tie ?? "event");
  const ahead = reference?.times.length && reference.times.every(({ from }) => from > clock.now);
  const everything = whole && talk && pronounsIn(question).group > 0 && !ASKS_FACT.test(question);
  const unread = reference && whole ? unreadIn(reference, rest, clock) : undefined;
  const hasLeftovers = unread !== undefined || (whole ? beyondRequest(rest).length > 0 : qualifiesReference(rest));

  return {
    unread,
    reference: reference && { ...reference, tie },
    weekdays,
    speaker: speakerIn(rest),
    topic,
    question: [rest.replace(UNMARKED, "").replace(/ +(?=[ ?.,])/g, ""), ...stated].join(" ").trim(),
    namesConversation: reference
      ? tie !== "event" && !ahead
      : weekdays.length > 0 || (everything && (history.length === 0 || ALL_TALK.test(question))),
    sure: reference !== undefined && tie === "talk" && !hasLeftovers && (whole || (own !== undefined && topic.firm)),
  };
}

export function readRequest(asked: Exchange): ConversationRequest {
  const exception = exceptionIn(asked.question);
  if (!exception) return readPlainly(asked);
  const question = asked.question.replace(exception.phrase, "").replace(/^[, ]+|(?<![, ])[, ]+(?=[,.?!]|$)/g, "");
  const main = readPlainly({ ...asked, question });
  if (!main.reference && !main.namesConversation) return readPlainly(asked);
  const excluded = readExcluded(exception.object, main.reference?.times[0], asked.clock);
  // In "our last three chats except the first", the two are not counted from the same end.
  const isMixed = excluded?.sessions.some(({ by }) => main.reference?.sessions.some((named) => named.by !== by));
  if (excluded && !isMixed) return { ...main, excluded };
  if (!main.namesConversation || main.topic.words.length > 0) return { ...readPlainly(asked), sure: false };
  return { ...main, unread: exception.phrase, without: topicWords(exception.object), sure: false };
}
