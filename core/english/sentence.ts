import { holdsNumber } from "./numbers.js";
import { isFirstPerson, type Pronouns, pronounsIn } from "./pronouns.js";
import { type Cues, cuesIn } from "./revision.js";
import { isQuestion } from "./sentences.js";

/** A sentence that somebody said, taken apart once for everything that reads it. */
export interface SentenceAnalysis {
  pronouns: Pronouns;
  /** Its speaker is in it, alone or with others. */
  firstPerson: boolean;
  /** It speaks of the listener, and not of the speaker. */
  addressed: boolean;
  /** It opens with a pronoun, and so goes on about a person or a thing of the sentence before. */
  continues?: "person" | "thing";
  asks: boolean;
  /** It is a note in brackets, such as a photo's caption. */
  aside: boolean;
  /** Its signs of a change, or of none: "we moved", "I no longer", "as well". */
  cues: Cues;
  /** It tells how something began: "I joined", "we adopted". */
  begins: boolean;
  /** It tells of what has only just happened. */
  news: boolean;
  /** It dates something by a time of life: "as a kid", "when I was at school". */
  longAgo: boolean;
  /** "By the way", "anyway". */
  changesSubject: boolean;
  /** It says what something is called. */
  naming: boolean;
  /** It holds a number, a length of time or a frequency. */
  measures: boolean;
  /** "Twice", "three times". */
  countsOccasions: boolean;
  /** It calls something the first: "it was my first race". */
  first: boolean;
}

const CONTINUES = /^(?:(?<person>he|she|they|his|her|their)|its?|that)\b/i;
const BEGINS = /\b(?:started|began|joined|got|adopted|bought|moved|met|took up|opened|since)\b/i;
const NEWS = /\bjust (?!a\b|the\b|like\b)/i;
const CHANGES_SUBJECT = /\b(?:by the way|btw|anyway|also|another|guess what|other news|oh,? and)\b/i;
const PERIOD = /\b(?:minute|hour|day|week|month|year|daily|every|since)/i;
const NAMING = /\b(?:name[ds]?|called)\b/i;
const RECOUNTS =
  /\b(?:I|we)(?:['’]ve| have| had)?(?: just| also| \w+ly)? (?:\w+[^e\W]ed|was|were|been|had|did|went|got|took|made|saw|met|found|bought)\b/i;

/** Whether the speaker tells of something that they did. Search asks this alone, of whole turns. */
export const recounts = (text: string): boolean => RECOUNTS.test(text);

/** A label of one word, as in "[laughs] I moved", leaves the sentence a statement. */
export const isAside = (text: string): boolean => text.startsWith("[") && !/^\[\p{L}+\] [^[]/u.test(text);

export const speaksOfNaming = (text: string): boolean => NAMING.test(text);

export function analyseSentence(text: string): SentenceAnalysis {
  const pronouns = pronounsIn(text);
  const firstPerson = isFirstPerson(pronouns);
  const opening = CONTINUES.exec(text)?.groups;
  return {
    pronouns,
    firstPerson,
    addressed: pronouns.listener > 0 && !firstPerson,
    continues: opening && (opening.person ? "person" : "thing"),
    asks: isQuestion(text),
    aside: isAside(text),
    cues: cuesIn(text),
    begins: BEGINS.test(text),
    news: NEWS.test(text),
    longAgo: /\b(?:as a (?:kid|child|teen\w*|student)|when (?:i|we) (?:was|were)|growing up)\b/i.test(text),
    changesSubject: CHANGES_SUBJECT.test(text),
    naming: speaksOfNaming(text),
    measures: holdsNumber(text) || PERIOD.test(text),
    countsOccasions: /\b(?:times?|once|twice)\b/i.test(text),
    first: /\bfirst\b/i.test(text),
  };
}
