/** The words in which people take back, replace or add to what they said before. */
import { terms } from "../terms.js";
import { clausesOf } from "./clauses.js";
import { anyOf } from "./pattern.js";

export const PRESENT = "now|nowadays|these days|currently|at (?:the moment|present)";

const CUES = {
  /** What was said was never true. */
  corrects:
    anyOf(`sorry|(?<!(?:is|was|were|are) )meant|actually|correction|oops|whoops|wait|make (?:that|it)|scratch that|typo|my (?:bad|mistake)|misspoke|
    misread|(?:was|were|that|it) wrong|wrong \\w+|turns out|turned out|take (?:that |it )?back|should (?:have (?:said|been)|be|read)|mixed up|
    i mean|nope|hang on|ignore|disregard|pardon|forgive me|correct(?:ed)?|forgot|i lied|double[- ]checked|just checked|on second thoughts?|changed my mind`),
  /** Something has taken its place. */
  replaces:
    anyOf(`moved|switch(?:ed|ing)|chang(?:ed|ing)|shifted|swapp(?:ed|ing)|replac(?:ed|es|ing|ement)|(?:up|down)graded|migrated|
    rescheduled|rebooked|postponed|pushed|brought forward|bumped|raised|upped|lowered|cut|increased|decreased|reduced|doubled|halved|
    renamed|traded|promoted|transferred|reassigned|(?:took|taken|taking|handed) over|(?:went|gone|going|is|are|it) (?:up|down)|
    (?:up|down|over) to|instead|extended|updated?|revised|joined|relocated|new|became|slipped|rose|ported|converted|change|switch|raise|extension|migration|repainted|reorg|hired|signed|started|settled|trimmed|stretched|grown|settled on|went with`),
  /** It is said of the present, as against some other time. */
  now: anyOf(`${PRESENT}|as of|from (?:today|now|next \\w+|this \\w+)|since|
    going forward|effective|permanent(?:ly)?|from (?:this|here)|finally|officially`),
  /** It is over, whether or not something follows it. */
  ends: anyOf(`no longer|no more|any ?more|stopped|quit|(?:gave|given) (?:up|away|notice)|sold|cancell?ed|called off|
    (?:pulled|backed|dropped|had to (?:pull|back|drop)) out|dropped|ditched|dumped|binned|left|leaving|(?:got|gotten) rid of|broke up|split up|(?:is|are|'s|went|gone|came|come|me) off|
    (?:fell|fallen) through|died|dead|retired|resigned|scrapped|withdrew|withdrawn|returned|gone|done with|shut down|closed|ended|expired|
    (?:give|gave|given) (?:\\w+ ){1,2}away|laid off|fired|sacked|made redundant|let go`),
  /** It stands beside what was said. */
  adds: anyOf(
    `also|too(?=\\W*$)|as well|another|second|additional|on the side|besides|in addition|extra|spare|added|alongside|on top of`,
  ),
  /** It held for a while, or once. */
  passes:
    anyOf(`visit(?:ed|ing)?|for (?:the|a) (?:day|night|weekend|week)|just (?:for|this)|(?:week|today|time) only|tried|borrow(?:ed|ing)|
    rent(?:ed|al)|loaner|temporar\\w+|on (?:holiday|vacation)|one[- ]off|for once|covering|filling in|staying (?:at|in|with)|tonight|
    one[- ]time|once|for a change|(?<!(?:as of|from|since|starting|effective) )(?:today|this (?:morning|week|weekend))|until \\w+|back (?:in|when)|used to`),
  /** What was said still holds. */
  keeps: anyOf(
    `still|unchanged|nothing (?:has )?change[sd]|stays?|staying put|stick(?:ing)? (?:with|to)|same|keep(?:ing)?|kept|as usual|renewed`,
  ),
};
export type Cues = Record<keyof typeof CUES, boolean>;

/** "*Thursday" corrects the message before it. */
const STARRED = /^\*[^*]+$|^[^*]+\*$/;

export function cuesIn(text: string): Cues {
  const cues = Object.fromEntries(Object.entries(CUES).map(([name, cue]) => [name, cue.test(text)])) as Cues;
  return { ...cues, corrects: cues.corrects || STARRED.test(text) };
}

export const announcesChange = ({ replaces, now, ends }: Cues): boolean => replaces || now || ends;

export const tellsOfChange = (cues: Cues): boolean => cues.corrects || announcesChange(cues);

/** For each clause that says that something is over, the terms of that thing. */
export const whatEnds = (sentence: string): string[][] =>
  clausesOf(sentence)
    .filter(({ text }) => CUES.ends.test(text))
    .map(({ text }) => terms(text.replace(CUES.ends, "").replace(/\bgot\b/i, "")));

const PASSING =
  anyOf(`just (?:for|this once)|(?:week|today|time) only|only (?:for|this)|one[- ](?:off|time)|temporar\\w+|visiting|
  for (?:the|a) (?:day|night|weekend|week)|for a (?:change|conference|trip|visit|few days)|for once|on (?:holiday|vacation|loan|business)|borrow(?:ed|ing)|loaner|minding|
  until (?:\\w+day|tomorrow|next \\w+)|back (?:in (?:college|school|\\d{4})|when|then)`);
const BESIDES = anyOf(
  "(?:i|we|he|she|they)(?:'(?:m|ve|re|s))? also|(?:too|as well)(?=\\W*$)|on the side|in addition|a second|an additional",
);

/** Whether a sentence says outright that it holds only for a while, or only beside something else. It replaces nothing. */
export function isSideRemark(sentence: string): boolean {
  const { corrects, replaces, ends } = cuesIn(sentence);
  return !corrects && !ends && (PASSING.test(sentence) || (BESIDES.test(sentence) && !replaces));
}

const UNDOING =
  anyOf(`scra(?:p|tch) that|(?:back|reverted) to (?:the |my |our |its )?(?:old|original|usual|normal|previous|how|what)|
  (?:moved|changed|switched|put|set)(?: \\w+){0,3} back(?=\\W*$)|revert(?:ed|ing)|undid|undone|rolled(?: \\w+){0,2} back|never mind`);

/** Whether a sentence takes a change back. It need not say what held before. */
export const undoesChange = (sentence: string): boolean => UNDOING.test(sentence);

const ARTICLE = "(?: (?:an?|the|my|our|that|old)\\b)* ?$";
const BEFORE_FORMER = new RegExp(
  `${
    anyOf(`from|instead of|not|than|sold|left|quit|ditched|dropped|dumped|binned|replaced|replaces|replacing|swapped|traded(?: in)?|off|of|was|
    were|used to(?: \\w+){1,2}|said|gave up|stopped(?: \\w+)?|cancell?ed|old|former|previous|goodbye`).source
  }${ARTICLE}`,
  "iu",
);
const BEFORE_NEW = new RegExp(
  `${anyOf(`to|now|meant|make (?:that|it)|is|are|it's|i'm|we're|actually|for|with|into|bought|got|joined|new \\w+`).source}${ARTICLE}`,
  "iu",
);

/** Which side of a change some words are on, by what leads up to them: "from X", "to Y". */
export const sideAfter = (before: string): "former" | "new" | undefined =>
  BEFORE_FORMER.test(before.slice(-60)) ? "former" : BEFORE_NEW.test(before.slice(-60)) ? "new" : undefined;

const LIKING = anyOf("likes?|liked|loves?|loved|enjoys?|enjoyed|adores?|fan of|fond of|keen on|into|favou?rite");
const DISLIKING = anyOf("hates?|hated|dislikes?|loathes?|detests?|can't stand|cannot stand|sick of|(?:gone|went) off");

/** 1 for words of liking, -1 for words of dislike, and 0 for neither. A denial is not taken into account. */
export const feelingIn = (text: string): number => (DISLIKING.test(text) ? -1 : Number(LIKING.test(text)));

export const withoutFeeling = (text: string): string => text.replace(DISLIKING, "").replace(LIKING, "");

/** People ask about a state, and tell of the event that began it: one lives where one has moved to. */
const BEGINNINGS = [
  [
    "live|living|home|address|based|stay",
    "(?:moved|moving|relocated|settled)(?: \\w+)? (?:to|into|in)|new (?:flat|house|home|place|apartment)|keys",
  ],
  [
    "work|works|working|job|employer|employed|company|role|title",
    "joined|hired|promoted|start(?:ed|ing) (?:at|as|with)|new (?:job|role)|first (?:day|week) at",
  ],
  [
    "drives?|rides?|owns?|have|has|uses?|using",
    "bought|purchased|got an?|picked up|traded|switched|upgraded|replace\\w+",
  ],
  ["study|studies|school|university|college", "enrolled|transferred|start(?:ed|ing) at"],
  ["name|called", "renamed|go(?:es)? by|rebranded"],
  ["manager|boss|supervisor", "reports? to|reporting to"],
  ["salary|earns?|paid|income", "raise|pay (?:rise|cut)"],
  ["due|deadline", "extension|extended"],
].map((pair) => pair.map((list) => anyOf(list)));

export const beginsState = (question: string, sentence: string): boolean =>
  BEGINNINGS.some(([state, event]) => state?.test(question) && event?.test(sentence));
