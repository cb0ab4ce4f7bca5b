/** What the words around a time say about it: whether it lies ahead, how surely, and whether it is a habit. */
import { among, type Place } from "./grammar.js";
import type { Hit } from "./scan.js";
import type { Lean } from "./span.js";
import {
  arranges,
  isPastVerb,
  isPresentBe,
  isPresentVerb,
  isStateOfMind,
  isTenseless,
  leadsOn,
  looksAhead,
  putsOff,
} from "./verbs.js";

export { isPastVerb };

/**
 * - `firm`: the time's own verb is past or future ("I flew on 3 May", "I'll fly on 3 May").
 * - `likely`: its verb is in the present, or lies a phrase away ("I fly on 3 May").
 * - `weak`: the verb may belong to another event ("I agreed to fly on 3 May").
 * - `none`: there is no telling ("dentist on 3 May", "my 3 May flight"), and `lean` is only a default.
 */
export type Strength = "firm" | "likely" | "weak" | "none";

export interface Tense {
  lean: Lean;
  strength: Strength;
}

const past = (strength: Strength): Tense => ({ lean: "past", strength });
const future = (strength: Strength): Tense => ({ lean: "future", strength });

const REACH = 25;
export const endsSentence = among(".|!|?|;|\n");

/** The words of a time's sentence on either side of it, in the order written. */
function wordsAround({ tokens, at, end }: Place): { before: string[]; after: string[] } {
  const said = (from: number, to: number) => tokens.slice(Math.max(0, from), to).map(({ word }) => word);
  const [before, after] = [said(at - REACH, at), said(end, end + REACH)];
  const stop = after.findIndex(endsSentence);
  return {
    before: before.slice(before.findLastIndex(endsSentence) + 1),
    after: stop < 0 ? after : after.slice(0, stop),
  };
}

/** Reads the word at an offset from the one being judged. */
type Around = (offset: number) => string;
const around =
  (words: readonly string[], place: number): Around =>
  (offset) =>
    words[place + offset] ?? "";

const subject = among("i|we|you|he|she|they");
const perfect = among("'ve|have|has");
const determiner = among("the|a|an|my|our|your|his|her|their|this|that|another");
const isAdverb = (word: string) =>
  /ly$|^(just|also|already|still|so|very|kinda|quite|now|all|not|never|both|then|even|a|bit|little|pretty)$/.test(word);

/** The word before, passing over adverbs. */
function previous(at: Around): string {
  let offset = -1;
  while (isAdverb(at(offset))) offset--;
  return at(offset);
}

/** What one word says of tense, if it is a verb. */
function verbTense(at: Around): Tense | undefined {
  const [word, next, lead] = [at(0), at(1), previous(at)];
  if (word === "due" && next === "to") return undefined;
  if (/^plans?$/.test(word) && !subject(lead) && !/^(to|on)$/.test(next)) return undefined;
  if (looksAhead(word) || (word === "won" && next === "'t")) return future("firm");
  if (word === "looking" && next === "forward") return future("firm");
  if (word === "considering" || (word === "thinking" && /^(of|about)$/.test(next)))
    if (at(1).endsWith("ing") || at(2).endsWith("ing")) return future(next === "about" ? "weak" : "firm");
  if (word === "could" && subject(next)) return future("likely");
  if (/^(was|were)$/.test(word) && /^(wondering|thinking|hoping|supposed|meant)$/.test(next)) return future("none");
  if (word === "got" && perfect(lead)) return future(determiner(next) || next === "to" ? "likely" : "none");
  if (isPastVerb(word)) {
    // In "getting married" and "is closed" the tense is the first word's, and in "my revised draft" there is none.
    if (/^(be|being|get|getting|feel|feeling)$/.test(lead) || isPresentBe(lead)) return undefined;
    if (determiner(at(-1)) && !/^(that|this|her)$/.test(at(-1))) return undefined;
    return perfect(lead) ? (arranges(word) ? future("likely") : past("weak")) : past("firm");
  }
  // "To leave" and "I was moving" take their tense from an earlier verb.
  if (at(-1) === "to" || isPastVerb(at(-1)) || at(-1) === "'t" || /^(will|'ll|shall|gonna)$/.test(lead))
    return undefined;
  if (/^(remember|recall)$/.test(word) && next.endsWith("ing")) return past("likely");
  if (isTenseless(word) && subject(lead)) return past("weak");
  const having = /^(have|has)$/.test(word) && (determiner(next) || next === "to" || subject(lead)) && !isPastVerb(next);
  const isBe = isPresentBe(word) || (word === "'s" && /^(it|that|there|he|she|what)$/.test(at(-1)));
  const wishing = /^('d|would)$/.test(word) && /^(like|love)$/.test(next);
  if (isBe || having || wishing || isPresentVerb(word)) return future("likely");
  if (word === "would" && next === "be") return future("weak");
  // Whatever else follows "I" or "we" is a verb in the present: "we sail on 3 June".
  const isVerb = /^(i|we|they)$/.test(lead) && /^[a-z]{2,}$/.test(word) && !isAdverb(word) && !perfect(word);
  return isVerb && !/^(would|could|do|don|and)$/.test(word) ? future("likely") : undefined;
}

const links = among("to|for|about|that");
const looksBack = among("after|since");
const opensClause = among("and|but|so|because|although|though|while|which|where|when|if|then|:|(|-");
const dates = among("on|in|at|around|during|over");
const setsLimit = among("by|until|till|til|before|starting");
const endsPhrase = (word = "") =>
  !/^\p{L}/u.test(word) || opensClause(word) || dates(word) || /^(to|for|with|from|or|as|is|was|i|we)$/.test(word);

/** "My 3 June flight", "Carla's Friday talk": the time belongs to a noun, whatever the verb says. */
function describesNoun(before: readonly string[], after: readonly string[], first: string): boolean {
  const isOwned = /^(the|a|an|my|our|your|his|her|their|'s)$/.test(before.at(-1) ?? "") || first === "the";
  return isOwned && !endsPhrase(after[0]);
}

/** A verb's tense, weakened by the words that lie between it and the time. */
function reaching(tense: Tense, verb: string, between: readonly string[], { phrase }: Hit<unknown>): Tense {
  const [first = ""] = phrase.toLowerCase().split(" ");
  const last = between.at(-1) ?? "";
  const parted = between.some((word) => opensClause(word) || word === ",");
  if (tense.lean === "future") {
    if (between.some(looksBack)) return past("weak");
    // "I'm trying to finish by June" looks ahead, where "I'm thinking about the trip in June" need not.
    if (tense.strength !== "firm" && [verb, ...between].some(isStateOfMind))
      return future(between.some((word) => word === "to" || word === "for") ? "weak" : "none");
    return parted || between.some((word) => /^(about|from|like)$/.test(word)) ? future("weak") : tense;
  }
  if (putsOff(verb) && (last === "to" || setsLimit(first))) return future("likely");
  if (last === "for" && (arranges(verb) || verb === "set")) return future("likely");
  if (last === "for" && /\d|(mon|tues|wednes|thurs|fri|satur|sun)day/i.test(phrase)) return future("weak");
  const linked = between.some(links);
  if (tense.strength === "weak") return linked && leadsOn(verb) ? future("weak") : tense;
  if (arranges(verb) || (linked && [verb, ...between].some(leadsOn))) return past("weak");
  if (parted || setsLimit(first) || between.includes("going")) return past("weak");
  return linked && between[0] !== "to" ? past("likely") : tense;
}

function firstVerb(words: readonly string[]): Tense | undefined {
  for (const place of words.keys()) {
    const tense = verbTense(around(words, place));
    if (tense) return tense;
  }
  return undefined;
}

/** The most words that a note with no verb has before its time. */
const NOTE_LENGTH = 8;
const recalls = among("great|good|lovely|nice|fun|amazing|awesome|wonderful|terrible|awful|rough|thanks|thank|what");

function turnTense(hit: Hit<unknown>): Tense {
  const { before, after } = wordsAround(hit);
  const first = hit.tokens[hit.at]?.word ?? "";
  const lead = dates(before.at(-1) ?? "") ? before.slice(0, -1) : before;
  // "The fair on 3 May, which was fun."
  const [joint = "", ...rest] = after[0] === "," ? after.slice(1) : after;
  if (/^(which|where)$/.test(joint) && firstVerb(rest.slice(0, 3))?.lean === "past") return past("likely");
  // "On 3 May, I flew home", also after "and" or "then".
  const opens = lead.length === 0 || (/^(and|but|so|then|,)$/.test(lead.at(-1) ?? "") && subject(joint));
  const following = firstVerb(after);
  if (opens && following) return following;
  // "Here is a photo from Friday."
  if (before.at(-1) === "from") return past(/\d/.test(hit.phrase) ? "weak" : "likely");
  const ofNoun = describesNoun(before, after, first);
  for (let place = before.length - 1; place >= 0; place--) {
    const tense = verbTense(around(before, place));
    if (!tense) continue;
    const reached = reaching(tense, before[place] ?? "", before.slice(place + 1), hit);
    if (!ofNoun) return reached;
    return { ...reached, strength: reached.lean === "past" || tense.strength === "firm" ? "weak" : "none" };
  }
  // "The party on Friday was fun" has its verb next. In "dentist on Friday, I forgot" the verb is another clause's.
  const own = firstVerb(
    after.slice(
      0,
      after.concat(",").findIndex((word) => word === "," || opensClause(word)),
    ),
  );
  if (own) return own;
  if (setsLimit(first)) return future("likely");
  if (before.some(recalls)) return past("weak");
  // A note such as "dentist on Friday" is mostly a plan, and a bare "on Friday" mostly a reply about the past.
  return lead.length > 0 && lead.length <= NOTE_LENGTH ? future("none") : past("none");
}

/** A question looks ahead only when it plainly says so. */
function questionLean(at: Around): Lean | undefined {
  const word = at(0);
  if (/^(shall|'ll|upcoming|due|scheduled|planned)$/.test(word)) return "future";
  if (isPastVerb(word)) return "past";
  if (word === "will") return at(1) === "you" ? undefined : "future";
  const planning = /^(am|are|is)$/.test(word) && !/^(the|a|that|this|my|there)$/.test(at(1)) && at(2).endsWith("ing");
  return planning || (word === "do" && subject(at(1)) && at(2) === "have") ? "future" : undefined;
}

/** The nearest verb before the time decides, then the nearest after it. With neither, it is past. */
function questionTense(hit: Hit<unknown>): Tense {
  const { before, after } = wordsAround(hit);
  if (before.at(-1) === "from") return past("firm");
  const words = [...before, "", ...after];
  const places = [...[...before.keys()].reverse(), ...after.map((_, place) => before.length + 1 + place)];
  const lean = places.map((place) => questionLean(around(words, place))).find(Boolean);
  if (lean === "future") return future("firm");
  // "What did I say about the 3 June deadline?" and "What is on 3 June?" may be asked in May.
  const isPresent = !lean && before.some((word) => isPresentBe(word) || word === "'s");
  return past(isPresent || describesNoun(before, after, hit.tokens[hit.at]?.word ?? "") ? "weak" : "firm");
}

export function tenseOf(hit: Hit<unknown>, asking: boolean): Tense {
  if (asking) return questionTense(hit);
  const tense = turnTense(hit);
  // "This weekend" is the coming one unless something says otherwise.
  return tense.lean === "future" && tense.strength !== "firm" && /^this\b/i.test(hit.phrase) ? future("likely") : tense;
}

const repeats = among("every|each|most|per|any");
const usually = among("usually|always|often|typically|normally|every|daily|weekly|sometimes");
const recurs = (word = "") => /^(morning|afternoon|evening|night|weekend|weekday|[a-z]{3,6}day)s$/.test(word);
const pinned = /\d{4}|\b(last|next|this|past|ago|since|for|yesterday|today|tonight|tomorrow|recently|lately|other)\b/i;

/** "Every Friday", "I usually run on Sunday morning", "happy Friday": no one time is meant. */
export function isHabit(hit: Hit<unknown>): boolean {
  const { before, after } = wordsAround(hit);
  const last = before.at(-1) ?? "";
  if (/^(happy|merry)$/.test(last) || (last === "other" && before.at(-2) === "every")) return true;
  // "The following Monday" and "on a Monday" are not counted from now.
  if (last === "following" ? before.at(-2) === "the" : last === "a" && before.at(-2) === "on") return true;
  if (pinned.test(hit.phrase)) return false;
  if (repeats(last) || /^(morning|afternoon|evening|night)s$/.test(after[0] ?? "")) return true;
  // "At 7 am on weekdays", "Mondays at 6 pm".
  const beside = [...before.slice(-2), ...after.slice(0, 2)];
  if (
    isClockTime(hit) &&
    beside.some((word) => word !== "holidays" && (recurs(word) || repeats(word) || usually(word)))
  )
    return true;
  return before.slice(-8).some(usually);
}

const clockWord = (word: string) =>
  /^(between|from|and|to|until|till|by|before|after|since|-|[ap]m|noon|midday|midnight|half|a|quarter|past|o|'|clock|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|[\d:.]+)$/.test(
    word,
  );

/** Whether a phrase gives a time of day, or two, and no day. */
export function isClockTime({ tokens, at, end }: Place): boolean {
  const said = tokens.slice(at, end).map(({ word }) => word);
  return said.every(clockWord) && said.some((word) => /^([ap]m|noon|midday|midnight|clock|half|quarter)$|:/.test(word));
}
