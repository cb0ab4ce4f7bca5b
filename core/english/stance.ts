/** Whether a sentence gives something as a fact. A marker governs what follows it, up to the end of its clause. */
import { terms } from "../terms.js";
import { type Clause, clausesUpTo } from "./clauses.js";
import { anyOf, source } from "./pattern.js";
import { pronounsIn } from "./pronouns.js";
import { isQuestion } from "./sentences.js";

export type Stance = "affirms" | "denies" | "supposes" | "plans" | "suggests" | "asks";

const NEGATED_VERB = "(?:do|does|did|is|are|was|were|has|have|had|would|could|should|wo|ca|ai)n't|cannot";

/** In order of precedence: "I don't plan to" denies. */
const MARKERS = {
  denies: anyOf(`${NEGATED_VERB}|not|never|no(?= \\p{L})(?! (?:i|we|it|its|wait|sorry|the|my|actually)\\b)|neither|nor|
    none of|nobody|without|instead of|rather than|decided against|turned down|declined|refused to|failed to|forgot to`),
  supposes:
    anyOf(`if|unless|whether|would|(?:i|we|he|she|they|it)'d(?! (?:been|had|\\w+ed)\\b)(?<!\\b(?:id|wed|shed))|might|
    (?:i|we|it|he|she|they) (?:may|could)|maybe|perhaps|possibly|imagine|suppose|supposing|pretend|let's say|hypothetically|in my (?:novel|story|dream)|
    wish(?:ed)?|dream(?:t|ed|ing)? (?:of|about|that|i)|(?:almost|nearly)(?= (?:\\w+ed|bought|took|got|went|won|sold|chose)\\b)|
    (?:was|were) (?:going|about|supposed|meant) to|some ?day|(?:i|we) (?:assumed|thought (?!of|about))|tempted|(?:people|everyone|they) (?:assumes?|thinks?)`),
  suggests:
    anyOf(`you (?:could|should|can|may|might|ought to)(?! \\w+ (?:me|us)\\b)|should|(?:suggest|recommend|advise)(?:s|d|ed|ing)?|
    how about|what about|why not|(?<=^\\W*)(?:try|consider)|(?:telling|told|wants|urging) (?:me|us) to`),
  plans:
    anyOf(`will|(?:i|we|he|she|they)['’]ll|gonna|going to(?= (?!the\\b|an?\\b|my\\b))|plan(?:s|ning)? (?:to|on)|planning|
    (?:want|wants|wanted|hope|hopes|intend|intends|need|needs|aim|about|looking|saving up) to|wanna|hoping|
    thinking (?:of|about)|considering|(?:am|'m|are|'re) looking (?:at|into|for)|eyeing|saving (?:up )?for`),
} satisfies Partial<Record<Stance, RegExp>>;

/** These hold a marker's word, and affirm all the same. */
const IDIOM = anyOf(
  `(?:can't|cannot|couldn't) (?:wait|believe|stop|help|resist|get enough|live without|be (?:more|happier|prouder))|
  (?:'ll |will )?(?:never|won't|don't) forget|not (?:only|just|to mention|bad|going back)|no (?:doubt|wonder|problem|worries|matter)|
  (?:won't|wouldn't|never) (?:believe|guess)|never (?:been|felt) (?:so|more|happier|better)|believe it or not|not to be confused with|
  (?:would|'d) (?:say|like you to)|(?:want|wanted) to (?:share|tell you|let you know|show you|say)|even if`,
  "gi",
);
const withoutIdioms = (text: string) => text.replace(IDIOM, (idiom) => " ".repeat(idiom.length));

/** "A toy for my dog Rex" takes Rex for granted, whatever is denied or asked of him. */
const TAKEN_FOR_GRANTED =
  /\b(?:my|our) (?!next\b|future\b|dream\b|own\b)(?:(?!(?:is|are|was|were|be|to|at|in|on|for|with|as|from|an?|the|not|\w+n['’]?t|will|would|might)\b)[\p{L}\p{N}'’-]+ ){0,3}$/iu;
/** A subject is governed by the verb after it: "Pavel is not my landlord", "a Tesla would be nice". */
const PREDICATE = new RegExp(
  source(
    String.raw`^ ?(?:(?:is|are|was|were|does|did|has|have) (?:not|never|no longer)|${NEGATED_VERB}|never|would|might|could)\b`,
  ),
  "i",
);
const OPENS_QUESTION =
  /^\W*(?:(?:and|but|so|also|or) )?(?:(?:what|how|where|when|why|which|who)(?: \w+){0,2} )?(?:do|does|did|is|are|am|was|should|can|could|would|will|have) (?:i|we|you)\b/i;
const SUBORDINATE = /^\W*(?:now that|given that|since|because|as|which|who|when|after|but|i|we)\b/i;

/** Unpunctuated text runs on, so a marker governs no more words than this. A what-if can be of any length. */
const SCOPE_WORDS = 11;
/** Takes back what the sentence has just said. */
const RETRACTION =
  anyOf(`but (?:i|we|he|she|they) (?:turned (?:it|that|them) down|missed (?:it|that)|said no|declined|decided (?:against|not to)|never did|(?:didn't|don't|doesn't|haven't|do not|did not|am not)(?=\\W*$))|
  but (?:it|that) (?:fell through|never happened|was cancell?ed)|just kidding`);

/** The stance of the first kind of marker that ends within `reach` characters. The words after it may show that it is none. */
const markerIn = (text: string, reach = text.length) =>
  (Object.keys(MARKERS) as (keyof typeof MARKERS)[]).find((name) => {
    const found = MARKERS[name].exec(text);
    const end = found ? found.index + found[0].length : Number.POSITIVE_INFINITY;
    return end <= reach && (name === "supposes" || text.slice(end, reach).split(" ").length <= SCOPE_WORDS);
  });

const EXAMPLE = /^\W*(?:(?:for (?:example|instance)|e\.g\.|so|ok),? )?(?:let['’]s )?say (?:that )?(?:i|my|we|our)\b/i;
const TEXT_TO_WORK_ON =
  /\b(?:translate|proofread|rewrite|rephrase|paraphrase|how do (?:i|you) say)\b[^:"“]{0,60}[:"“]/i;
/** The speaker's own "I said" is left out, since its "I" is still theirs. */
const QUOTING = /(?<!\b(?:I|we) )\b(?:said|says|wrote|writes|texted|replied|told \w+),? ?:? ?["“](?<quoted>[^"”]*)$/i;

/** Whether the words at `start` are not the speaker's own claim: an example, a text to work on, or another's "I". */
function isBorrowed(sentence: string, start: number): boolean {
  const before = sentence.slice(0, start);
  const { quoted = "" } = QUOTING.exec(before)?.groups ?? {};
  return EXAMPLE.test(before) || TEXT_TO_WORK_ON.test(before) || pronounsIn(quoted).self > 0;
}

/** In "I'm vegan, so what can I cook?", only the second clause asks. */
function asks(sentence: string, clause: Clause, earlier: readonly Clause[]): boolean {
  if (OPENS_QUESTION.test(clause.text)) return true;
  if (!isQuestion(sentence)) return false;
  if (earlier.length === 0)
    return clause.end === sentence.length || /^\W*(?:is|are|was|do|does|did|wh\w+|how)\b/i.test(clause.text);
  return clause.end === sentence.length && !SUBORDINATE.test(clause.text);
}

/** How a sentence stands to its words from `start` to `end`, and the words that this stance covers. */
export function stanceOn(sentence: string, start: number, end: number): { stance: Stance; scope: string } {
  const plain = withoutIdioms(sentence);
  const [clause, ...earlier] = clausesUpTo(sentence, start);
  if (!clause) return { stance: "affirms", scope: sentence };
  const scope = clause.text;
  const before = plain.slice(clause.start, Math.max(clause.start, start));
  if (isBorrowed(sentence, start)) return { stance: "supposes", scope };
  const opening = sentence.slice(start, end).match(/^(?:my|our) /i)?.[0] ?? "";
  if (TAKEN_FOR_GRANTED.test(before + opening)) return { stance: "affirms", scope };
  if (RETRACTION.test(sentence.slice(end))) return { stance: "denies", scope: sentence };
  if (asks(sentence, clause, earlier)) return { stance: "asks", scope };
  const isSubject = before.trim().split(/\s+/).length <= 2;
  const stance =
    markerIn(plain.slice(clause.start, clause.end), before.length) ??
    markerIn((isSubject && PREDICATE.exec(plain.slice(end))?.[0]) || "");
  if (stance) return { stance, scope };

  // The items of a list stand as its opening does. "Not Tuesday, Wednesday" is no list.
  const opener = clause.fragment ? earlier.find(({ fragment }) => !fragment) : undefined;
  const inherited = opener && markerIn(plain.slice(opener.start, opener.end));
  const listed = /\b(?:or|nor|and)\b/i.test(sentence.slice(opener?.end));
  if (opener && inherited && listed) return { stance: inherited, scope: sentence.slice(opener.start, clause.end) };
  // "If I get the job, I move to Leeds."
  const conditional =
    /^\W*(?:if|suppose|imagine|hypothetically|in my (?:novel|story|dream))\b(?! (?:it|that) (?:helps|matters)| you)/i.test(
      earlier[0]?.text ?? "",
    );
  return { stance: conditional && earlier.length === 1 ? "supposes" : "affirms", scope };
}

/** Words that are true enough, of something that is not so now: it was tried for, is wished for, or is over. */
const NOT_AT_PRESENT = {
  plans:
    anyOf(`appl(?:y|ied|ying) (?:for|to|at)|interview(?:s|ed|ing)? (?:with|at|for)|(?:an?|job) offer (?:from|at|on)|bid on|
    test[- ]dr[io]v\\w+|shortlisted|waiting list|auditioned|quote from|(?:my|our) (?:next|future)`),
  supposes: anyOf("(?:my|our) (?:dream|ideal|fantasy)|thinks? (?:that )?(?:i|we)|mistook|mistaken for"),
  denies: anyOf(
    "(?<!\\b(?:am|'m|is|are|get|got|getting) )used to|(?:my|our) (?:former|previous|ex|old(?=(?: \\w+){1,2} was))|(?:borrowed|rented|hired)(?= an?\\b| $)|(?:sold|gave away|got rid of|ditched|scrapped|sent back)(?=(?: (?:the|my|our|old))* $)",
  ),
} satisfies Partial<Record<Stance, RegExp>>;

/** How a sentence stands to its words at `start`, for a question about what is so now that has none of those words. */
export function stanceAtPresent(question: string, sentence: string, start: number): Stance {
  const before = sentence.slice(clausesUpTo(sentence, start)[0]?.start, start);
  const asked = terms(question);
  const [stance = "affirms"] =
    Object.entries(NOT_AT_PRESENT).find(([, marker]) => {
      const [words] = marker.exec(before) ?? [];
      return words !== undefined && !asked.includes(terms(words)[0] ?? "");
    }) ?? [];
  return stance as Stance;
}

/** Whether some words are themselves a denial: "I never did". */
export const isDenial = (text: string): boolean => markerIn(withoutIdioms(text), "I have never".length) === "denies";

/** Whether any part of a text is denied. */
export const holdsDenial = (text: string): boolean => MARKERS.denies.test(withoutIdioms(text));

const ASKS_AVOIDED = anyOf(
  "avoid\\w*|allerg\\w+|intoleran\\w+|dislikes?|hates?|lacks?|missing|problems?|trouble|struggl\\w+|wrong",
);
const ASKS_INTENDED =
  anyOf(`plan\\w*|going to|will|want\\w*|hop(?:e|es|ed|ing)|dream\\w*|wish\\w*|goals?|aims?|intend\\w*|
  consider\\w*|think\\w*|next|upcoming|future|due|need\\w*|decid\\w+|ideas?|interested|looking|promis\\w+|agree\\w*|offer\\w*|
  would|might|could|likely`);
/** "Where are we going?" asks what has been arranged, and a wish is not that. */
const ASKS_ARRANGED = anyOf("(?:am|is|are) (?:\\w+ ){0,2}\\w+ing");
const ASKS_SAID = anyOf(`suggest\\w*|recommend\\w*|advi[cs]\\w+|tips?|propos\\w+|should|say|said|ask(?:ed)?|mention\\w*|
  (?:did|have) you|you (?:told|gave|wrote|listed)`);

/** The stances of the statements that can answer a question. One about plans is answered by a plan. */
export function stancesWanted(asking: string): Stance[] {
  const explains = /^(?:why|how (?!much|many|long|old|often))/.test(asking);
  const said = explains || ASKS_SAID.test(asking);
  return [
    "affirms" as const,
    ...(explains || holdsDenial(asking) || ASKS_AVOIDED.test(asking) ? (["denies"] as const) : []),
    ...(said || ASKS_INTENDED.test(asking) ? (["plans", "supposes"] as const) : []),
    ...(ASKS_ARRANGED.test(asking) ? (["plans"] as const) : []),
    ...(said ? (["suggests", "asks"] as const) : []),
  ];
}
