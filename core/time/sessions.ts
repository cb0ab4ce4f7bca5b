import type { Session } from "../backend.js";
import { among, lexicon, longest, optional, phrases, rule, where, words } from "./grammar.js";
import { anyTime } from "./hours.js";
import { amount, cardinal, ordinal } from "./numbers.js";
import { type Hit, scan } from "./scan.js";
import { SESSION_GAP_MS } from "./session-gap.js";
import { zoned } from "./span.js";

/** Sessions `first` to `last`, both included. An ordinal counts from 1; a distance counts back from this session, 0. */
interface Places {
  by: "ordinal" | "distance";
  first: number;
  last: number;
}

export interface SessionMention extends Places {
  phrase: string;
  /** Where `phrase` starts in the text. */
  index: number;
}

const places =
  (by: Places["by"]) =>
  (one: number, other = one): Places => ({ by, first: Math.min(one, other), last: Math.max(one, other) });
const nth = places("ordinal");
const back = places("distance");

const TALKS = "session|sessions|conversation|conversations|convo|convos|chat|chats|discussion|discussions";
/** These are as often with other people, so they need "our", "ago" or "we". */
const MEETINGS = "call|calls|talk|talks|meeting|meetings|exchange|exchanges|interaction|interactions";
const NOUN = `${TALKS}|${MEETINGS}`;
const WE_TALKED = "that? we 've|have? last? talked|spoke|spoken|chatted|met|talk|speak|chat";
const THROUGH = "to|through|thru|until|till|-";
const LAST = "last|previous|latest|prior|preceding|past|final";

const noun = longest(
  rule([NOUN], () => true),
  rule(["chat session|sessions"], () => true),
  rule(["time|times", WE_TALKED], () => true),
);
const number = rule(["number|#?", cardinal], (count) => count);

/** Which one, said before the noun. */
const place = longest<Places>(
  rule(["very?", ordinal], (count) => nth(count)),
  rule([ordinal, "-? to|from? -? last|latest"], (count) => back(count)),
  rule([ordinal, "most recent"], (count) => back(count)),
  phrases({
    "earliest|initial|opening": nth(1),
    [`very? ${LAST}`]: back(1),
    "most recent": back(1),
    penultimate: back(2),
    "next -? to -? last": back(2),
    current: back(0),
  }),
);

const join = (one: Places, other: Places): Places | undefined => {
  if (one.by === other.by) return places(one.by)(Math.min(one.first, other.first), Math.max(one.last, other.last));
  // "From our third chat to the last."
  return one.by === "ordinal" && other.first <= 1 ? nth(one.first, Number.MAX_SAFE_INTEGER) : undefined;
};
const adjacent = (one: Places, other: Places) =>
  one.by === other.by && Math.abs(one.first - other.first) === 1 ? join(one, other) : undefined;

const single = longest<Places>(
  rule(["our|the|my?", place, noun], (which) => which),
  rule(["our|the|my?", place, "ever", noun], (which) => which),
  rule(["the", place, "one? of our", NOUN], (which) => which),
  rule([TALKS, number], (count) => nth(count)),
  rule([amount, `${NOUN}|times`, longest(words("ago|back"), words("before this one?"))], ({ least, most }) =>
    back(least, most),
  ),
  // "A chat earlier" was earlier in the day.
  rule([cardinal, `${NOUN} earlier`], (count) => back(count)),
  rule(["go|going|rewind|look back", cardinal, NOUN], (count) => back(count)),
  rule(["the last thing we talked|spoke|chatted|discussed|covered"], () => back(1)),
  rule(["where did|had? we leave|left off|things"], () => back(1)),
  rule(["our|the?", `${NOUN}|time`, "before the|our? last one|time?"], () => back(2)),
  rule(["the time before last", WE_TALKED], () => back(2)),
  rule(["the one before the? last one?"], () => back(2)),
  rule([`our|the? ${NOUN}`, "before this one?"], () => back(1)),
  rule(["when|since we last talked|spoke|chatted"], () => back(1)),
  rule(["last we talked|spoke|chatted"], () => back(1)),
  rule(["when we first talked|spoke|chatted"], () => nth(1)),
  rule(["this session|conversation|chat|discussion"], () => back(0)),
  // "The last time I ran" is not about a session, while "what did I say last time?" is.
  where(
    rule(["last time"], () => back(1)),
    (before, after) =>
      !/^(the|my|his|her|their|one)$/.test(before) && /^(\W*|about|but|and|when|you|we|what)$/.test(after),
  ),
);

const several = longest<Places>(
  rule(["our|the|my? first|earliest", amount, noun], ({ most }) => nth(1, most)),
  rule([`our|the|my? most? ${LAST}|recent`, amount, noun], ({ most }) => back(1, most)),
  where(
    rule(["the? last", amount, "times"], ({ most }) => back(1, most)),
    (_, after) => /^\W*$/.test(after),
  ),
  rule(["our|the|my", amount, `most? ${LAST}|recent`, noun], ({ most }) => back(1, most)),
  rule([TALKS, number, THROUGH, number], nth),
  rule([`between ${TALKS}`, number, "and", number], nth),
  rule([TALKS, number, "and", number], (one, other) => adjacent(nth(one), nth(other))),
  rule(["our|the|my?", place, `${THROUGH} our|the?`, place, noun], join),
  rule(["between our|the|my?", place, "and our|the?", place, noun], join),
  rule(["our|the|my?", place, "and our|the?", place, noun], adjacent),
  rule([single, THROUGH, single], join),
  rule([single, `${THROUGH} our|the`, place, "one?"], join),
  rule(["between", single, "and", single], join),
);

const open = rule([lexicon({ since: 0, after: 1, before: -1 }), single], (side, { by, first, last }): Places => {
  const rising = side < 0 === (by === "distance");
  const skip = Math.abs(side);
  return rising ? { by, first: last + skip, last: Number.MAX_SAFE_INTEGER } : { by, first: 0, last: first - skip };
});

/** "Not our last chat, but the one before that." */
const corrected = rule(["not in|during?", single, ",? but? in|during? the one|time before that|it?"], ({ by, first }) =>
  places(by)(by === "distance" ? first + 1 : first - 1),
);

/** "Sessions 2 and 5" names two, with nothing between. */
const pair = longest<Places[]>(
  rule([TALKS, number, optional(rule([",", number], (count) => count)), ",? and|or", number], (...counts) =>
    counts.flatMap((count) => (count === undefined ? [] : [nth(count)])),
  ),
  rule(["our|the|my?", place, "and|or our|the?", place, noun], (one, other) => [one, other]),
  rule(["our|the|my?", place, ",", place, ",? and|or", place, noun], (one, two, three) => [one, two, three]),
);

const sessionPhrase = longest<Places[]>(
  rule([longest(single, several, open, corrected)], (found) => [found]),
  pair,
);

const CUE = new RegExp(`\\b(${NOUN}|times?|last|first|leave|left)\\b`, "gi");
const meeting = among(MEETINGS);
const us = among("you|me|us|ours|each");

/** Words that look like a place among our sessions and are not: "my first session with the physio". */
function meansOther({ tokens, at, end }: Hit<unknown>): boolean {
  const said = tokens.slice(at, end).map(({ word }) => word);
  const [before = "", after = "", object = ""] = [tokens[at - 1]?.word, tokens[end]?.word, tokens[end + 1]?.word];
  const ownedByTime = before === "'s" && /day$|^(week|weekend|month|year)$/.test(tokens[at - 2]?.word ?? "");
  if (/^(his|her|their|'s)$/.test(before) && !ownedByTime) return true;
  if (/^(minutes?|hours?|days?|weeks?|months?|years?|times)$/.test(after)) return true;
  // "Our previous chat about bees" is any earlier one, picked out by its topic.
  if (said.some((word) => /^(previous|prior|past)$/.test(word)) && /^(about|regarding|where)$/.test(after)) return true;
  if (said.at(-1) === "met" && tokens[end]?.capital && after !== "i") return true;
  if (after === "with") return !us(object) && !said.includes("our");
  if (said.some((word) => /^(our|we|ago|back)$/.test(word)) || after === "we") return false;
  // "The last chat of May" is ours, and "the last session of the course" is not.
  const ofTime = anyTime.read(tokens, end + 1) !== undefined;
  return (
    (after === "of" && !ofTime) ||
    said.some(meeting) ||
    (said.includes("my") && said.some((word) => word.startsWith("session")))
  );
}

/** The sessions that a question names, by ordinal ("our third chat") or by distance ("two conversations ago"). */
export function sessionMentions(text: string): SessionMention[] {
  return [...scan(text, CUE, sessionPhrase)]
    .filter((hit) => !meansOther(hit))
    .flatMap(({ value, phrase, index }) => value.map((found) => ({ ...found, phrase, index })));
}

/**
 * The sessions that a mention means, oldest first. A question asked more than `SESSION_GAP_MS` after the last turn
 * opens a new session, and otherwise belongs to the last. Sessions that begin after `now` do not count.
 */
export function pickSessions(mention: Places, sessions: readonly Session[], now: string): Session[] {
  const asked = zoned(now, "UTC").valueOf();
  const held = sessions
    .filter(({ first }) => Date.parse(first) <= asked)
    .sort((one, other) => Date.parse(one.first) - Date.parse(other.first));
  const latest = held.at(-1);
  if (!latest) return [];
  const current = asked - Date.parse(latest.last) > SESSION_GAP_MS ? held.length : held.length - 1;
  return held.filter((_, position) => {
    const count = mention.by === "ordinal" ? position + 1 : current - position;
    return count >= mention.first && count <= mention.last;
  });
}
