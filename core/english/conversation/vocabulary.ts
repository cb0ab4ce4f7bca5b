import { terms, words } from "../../terms.js";

/** Verbs by which people refer to something having been said. */
export const SPEECH = [
  "(?:talk|chat|chatt|mention|ask|recommend|suggest|explain|text|cover)(?:s|ed|ing)?",
  "discuss(?:es|ed|ing)?|shar(?:es?|ed|ing)|say(?:s|ing)?|said|tell(?:s|ing)?|told|speak(?:s|ing)?|spoken?",
  "(?:bring|brings|brought|come|came|catch|caught) up|(?:go|went|gone|going) over|touch(?:ed)? (?:on|upon)",
].join("|");

const CONVERSATION = [
  "(?:conversation|convo|discussion|chat)s?",
  String.raw`(?<=(?:\bour|\bthat|\bthose|['’]s) )(?:session|call|talk|meeting|exchange|message|catch-?up)s?`,
  String.raw`(?<=\bthe )sessions?`,
].join("|");

/** "What were we rambling about?": with "we" and a bare "about", any verb is one of talking. */
const ABOUT = String.raw`(?<=\bwhat\b.{0,30}\bwe (?:[\w§]+ ){1,4})about`;

/** A word that refers to talk. "Tell me" is a request and "a talk" is a lecture, so neither does. */
export const TALK = new RegExp(
  String.raw`\b(?:${CONVERSATION}|${ABOUT}|(?<!\b(?:an?|the|her|his|my|(?:can|could|would|will) you) )(?!(?<=\b(?:what|which) )(?:talk|text|cover|share))(?!(?<!\bdid \w+ )tell (?:me|us)\b)(?:${SPEECH}))\b`,
  "gi",
);

export const SUMMARY =
  /\b(?:summar\w+|sum (?:\w+ )?up|recap\w*|run-?down|overview|gist|highlights|transcript|minutes of|tl;?dr|replay|(?:catch|fill) me (?:up|in)|(?:walk|take|run) me through|up to (?:speed|date)|reconstruct|synopsis|digest|refresher|(?:refresh|jog) my memory|take-?aways)\b/i;

/** Words that ask for an account of a conversation without saying what it was about. */
const GENERIC = new Set(
  terms(`talk chat chatted discuss discussion conversation convo session call meeting exchange message speak spoke spoken say
  said tell told mention ask share cover bring brought come came catch caught go went gone get got touch upon raise text
  write wrote summary summarise summarize sum recap rundown run overview gist highlight transcript tl dr tldr replay review
  remind reminder remember recall refresh jog memory forget forgot forgotten describe explain list outline show give pull
  fill walk take speed repeat read look find know think wonder curious want need like love try help let see happen
  thing stuff topic subject theme point item matter content detail sort kind type takeaway agenda everything anything
  something main key major important general whole entire full complete brief briefly quick quickly short little bit lot
  much many several few quite exactly roughly actually really mostly mainly basically else together possible way back ago
  earlier last time day period stretch one please pls thanks thank kindly yes yeah yep sure ok okay hey hi hello oh well
  um hmm great good nice fine right sorry ahead cannot might may shall mind able even ever still anyway now far
  around note log history miss mean meant recent recently latest interesting noteworthy notable worth outcome upshot
  bullet sentence paragraph line word version guy u ur abt wat yo issue date ground stand stood spend spent keep kept recurring`),
);

/** The words of a text that could name a topic. */
export const topicWords = (text: string): string[] =>
  words(text).filter((word) => terms(word).some((term) => !GENERIC.has(term)));

export const speaksOfTalk = (text: string): boolean => text.search(TALK) >= 0;
