import { terms, words } from "../../terms.js";
import { type Clock, questionTimes, type TimeMention } from "../../time/resolve.js";
import { type SessionMention, sessionMentions } from "../../time/sessions.js";
import { isPastVerb } from "../../time/tense.js";
import { sentences } from "../sentences.js";
import { SUMMARY, speaksOfTalk, TALK, topicWords } from "./vocabulary.js";

/**
 * What a time dates, from the loosest tie to talk to the closest: an event ("she bought it in April"), either
 * ("she mentioned a trip in April"), or the talk itself ("we spoke in April").
 */
const TIES = ["event", "either", "talk"] as const;
export type Tie = (typeof TIES)[number];

/** The sessions or times by which a text picks out conversations. With both, the sessions are counted within the times. */
export interface Reference {
  sessions: SessionMention[];
  times: TimeMention[];
  tie: Tie;
  /** The text, with `MARK` in place of those words. */
  rest: string;
}

export const MARK = "§";

type Mention = { index: number; phrase: string };
const endOf = ({ index, phrase }: Mention) => index + phrase.length;

const OPENS_CLAUSE = /\b(?:I|he|she|they|we|it|that|who|which|would|will|is|to|\w{3,}ing)\b/i;
const SOMEONE_ELSE = /\b(?:the|my|his|her|their|\w+['’]s) \w+ $/i;
/** What was said at a meeting with others is an event that was told of here. */
const GATHERING =
  "meeting|interview|appointment|lesson|class|lecture|seminar|workshop|conference|stand-?up|retro(?:spective)?|review|hearing|briefing|kick-?off|sync|summit|offsite|party|dinner|consultation|check-?up|webinar|one-on-one";
const AT_MEETING = new RegExp(
  [
    String.raw`\b(?:in|at|during|from|of|summari[sz]e|recap) (?:the|my|his|her|their|an?|(?!\w+day|tonight)\w+['’]s) ((?:[\w-]+ ){0,2}(?:${GATHERING}))\b`,
    String.raw`\b(?:in|at|during|from|of|summari[sz]e|recap) (?:the |my |our )?(?:${MARK}|\w+day)(?:['’]s)? ((?:[\w-]+ ){1,2}meeting|(?:[\w-]+ ){0,2}(?!meeting)(?:${GATHERING}))\b`,
    String.raw`\b(?:in|at|during) (?:the )?${MARK} (meeting)\b|\bat our ((?:[\w-]+ ){1,2}meeting)\b(?= (?:on )?${MARK})`,
    String.raw`\b(?:in|at|on|during) (?:the|my|his|her|their) ((?:call|chat|session|talk) with (?!you|me|us)(?:the |my )?\w+)`,
  ].join("|"),
  "i",
);

/** The words for a meeting with others that a text asks about. It has `MARK` in place of the time. */
export function meetingIn(text: string): string[] | undefined {
  const name = AT_MEETING.exec(text)?.slice(1).find(Boolean);
  return name ? words(name).filter((word) => terms(word).length > 0) : undefined;
}

const IN_FIGURES = /\b\d{1,2}(?:st|nd|rd|th)?\b(?! \w+ ago)/;
const WITH_NAME = /\b(?:with|to) \p{Lu}\p{L}+|^ \p{Lu}\p{L}+/gu;

function tieOf(text: string, mention: Mention): Tie {
  const home = sentences(text).find(({ end }) => end > mention.index);
  const before = text.slice(home?.start, mention.index);
  const after = text.slice(endOf(mention), home?.end);
  if (/^(?:['’]s)? (?:conversation|convo|chat|discussion|session)s?\b/i.test(after)) return "talk";
  if (/^who\b.*\b(?:talk|speak|spoke|chat)\w* (?:to|with)\b/i.test(before)) return "event";
  // In "what did I say on Monday about my time at the conference?", the meeting is only the topic.
  const placed = `${before}${MARK}${after}`.replace(/\babout\b(?! (?:at|in|during|on)\b).*/i, "");
  if (placed.includes(MARK) && meetingIn(placed)) return "event";
  const talk = [...before.matchAll(TALK)].at(-1);
  if (!talk) return topicWords(before).length === 0 && speaksOfTalk(after) ? "talk" : "event";
  const between = before.slice(talk.index + talk[0].length).replace(WITH_NAME, "");
  const bare = topicWords(between).length === 0 && !/\b(?:he|she|they)\b/i.test(between);
  if (bare) return SOMEONE_ELSE.test(before.slice(0, talk.index)) ? "either" : "talk";
  // In "she said she moved on 3 May", so exact a date may be that of the saying.
  const clause = OPENS_CLAUSE.test(between) || between.split(" ").some(isPastVerb);
  return clause && !IN_FIGURES.test(mention.phrase) ? "event" : "either";
}

/** The times most closely tied to talk, with any that are listed beside them: "on Monday or Wednesday". */
function closest(text: string, times: readonly TimeMention[]): { times: TimeMention[]; tie: Tie } {
  const ranks: number[] = [];
  for (const [place, time] of times.entries()) {
    const previous = times[place - 1];
    const listed = previous && terms(text.slice(endOf(previous), time.index)).length === 0;
    const denied = /\bnot (?:on |in )?$/i.test(text.slice(0, time.index));
    ranks.push(denied ? -1 : Math.max(TIES.indexOf(tieOf(text, time)), listed ? (ranks.at(-1) ?? 0) : 0));
  }
  const best = Math.max(0, ...ranks);
  return { times: times.filter((_, place) => ranks[place] === best), tie: TIES[best] ?? "event" };
}

function marked(text: string, mentions: readonly Mention[]): string {
  let [rest, from] = ["", 0];
  for (const mention of mentions.toSorted((a, b) => a.index - b.index)) {
    if (mention.index >= from) rest += `${text.slice(from, mention.index)}${MARK}`;
    from = Math.max(from, endOf(mention));
  }
  return rest + text.slice(from);
}

/** More time phrases than this make a pasted document, not a question about conversations. */
const MOST_TIMES = 12;

/** Words that date talk, and that would be no time anywhere else, with what they stand for. */
const OF_TALK: [RegExp, (phrase: string) => string][] = [
  [/(?<=\b(?:our|the) )\w+(?= (?:conversation|convo|chat|discussion|session|call)s?\b)/i, (name) => `in ${name}`],
  [/(?<=\b(?:recap|summari[sz]e|sum up) )\w+(?=\W*$)/i, (name) => `in ${name}`],
  [/\bearlier(?: on)?(?=\W*$)/i, () => "earlier today"],
  [/(?<=\bwere we )just\b|(?<=\bdid we )just\b/i, () => "just now"],
];

function timesOfTalk(text: string, clock: Clock): TimeMention[] {
  if (!(speaksOfTalk(text) || SUMMARY.test(text)) || topicWords(text).length > 1) return [];
  return OF_TALK.flatMap(([pattern, spelled]) => {
    const match = pattern.exec(text);
    const [time] = match ? questionTimes(spelled(match[0]), clock) : [];
    return match && time ? { ...time, phrase: match[0], index: match.index } : [];
  });
}

/** "Our second chat" can be counted within a month, where "two chats ago" and "session 4" cannot. */
const isCountable = ({ phrase }: SessionMention) =>
  !/\b(?:ago|back|this|current|since|after|before)\b|s? #?\d+$/i.test(phrase);

/** "Our second chat in May", "May's second chat", "in May, what was our second chat about?". */
function holdsSessions(text: string, time: Mention, sessions: readonly SessionMention[]): boolean {
  return sessions.some((session) => {
    if (endOf(session) <= time.index)
      return /^(?: (?:that )?we had| back)?(?: (?:on|in|of|from|during|over))?(?: the)? $/i.test(
        text.slice(endOf(session), time.index),
      );
    const between = text.slice(endOf(time), session.index);
    const opens = /^(?:on|in|during|over)? ?$/i.test(text.slice(0, time.index)) && !/[.?!]/.test(between);
    return endOf(time) <= session.index && (opens || /^['’]s $/.test(between));
  });
}

export function referenceIn(text: string, clock: Clock): Reference | undefined {
  const sessions = sessionMentions(text);
  const named = questionTimes(text, clock).slice(-MOST_TIMES);
  if (sessions.length > 0) {
    const times = named.filter((time) => sessions.every(isCountable) && holdsSessions(text, time, sessions));
    return { sessions, times, tie: "talk", rest: marked(text, [...sessions, ...times]) };
  }
  const { times, tie } = closest(text, named.length > 0 ? named : timesOfTalk(text, clock));
  return times.length > 0 ? { sessions, times, tie, rest: marked(text, times) } : undefined;
}
