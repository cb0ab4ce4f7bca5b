/** Whom a statement is about. */
import { terms } from "../terms.js";
import { isPastVerb } from "../time/tense.js";
import { clausesUpTo } from "./clauses.js";
import { anyOf, source } from "./pattern.js";
import { relationsIn } from "./relations.js";

export interface Subject {
  /** A "name" may be a person's or a thing's. */
  kind: "speaker" | "listener" | "relation" | "pronoun" | "name" | "thing";
  /** "My cousin Dario". */
  words: string;
  /** What is said of it: the rest of the clause that was asked about. */
  predicate: string;
  /** Of a name, the verb of something that it does as a person would: "ran", "sells". */
  deed?: string;
}

const FILLER =
  source(`and|but|so|also|oh|well|yeah|yes|no|ok|btw|anyway|because|although|though|while|when|since|then|now|
  today|yesterday|apparently|actually|meanwhile|by the way|turns out|finally|recently|already|really|usually|last \\w+|this \\w+`);
const OPENING = new RegExp(String.raw`^\W*(?:(?:${FILLER})\b\W*)*`, "i");
const PERSONAL = /\b(?:(?<speaker>i|im|ive|we|me and)|(?<=^|\b(?:that|think|said|says|know|since) )you)\b/gi;
const REPORTED = /(?<=\b(?:told (?:me|us)|said|says|mentioned)(?: that)? )s?he\b/i;
const OWNED =
  /^(?:my|our|his|her|their|your|the|an?|\p{L}+['’]s) (?:(?!(?:is|was|has|of|to|for|with|and|from)\b)[\p{L}-]+ ){0,2}/iu;
const CAPITALISED = /^\p{Lu}\p{Ll}+(?: \p{Lu}\p{Ll}+)*/u;
const AFTER_NAME = /^(?:['’]s\b|$| \p{Ll}+(?:s|ed|t|ew|ove|ad|id|on)\b)/u;
/** What stands between a name and its verb: "Ingrid next door now sells". */
const BEFORE_VERB = new RegExp(
  source(String.raw`^(?: (?:opposite|(?:up|down)stairs|next door|(?:down|up|across|over) the \w+|(?:from|at|in) (?:the |my |our )?\w+|
    now|also|only|just|still|always|\w+ly)\b)*`),
);
/** Things do these as readily as people do. */
const NO_DEED = anyOf("is|was|were|been|costs?|came|comes|went|goes|says|said|starts|started|ends|ended|arrived|means");

/** The verb that follows a subject, if the word there has the form of one. In "Evening classes are", it is a noun. */
function verbOpening(predicate: string): string | undefined {
  const [word] =
    /(?<=^ )\p{Ll}+(?= )(?!(?<=s) (?:are|were|have|costs?)\b)/u.exec(predicate.replace(BEFORE_VERB, "")) ?? [];
  return word && (isPastVerb(word) || /[^su]s$/.test(word)) ? word : undefined;
}

/** The name that a clause opens with, as its subject. */
function nameOpening(clause: string): Pick<Subject, "kind" | "words" | "deed"> | undefined {
  const [name = ""] = CAPITALISED.exec(clause) ?? [];
  const rest = clause.slice(name.length).trimEnd();
  const verb = verbOpening(rest);
  // "Bought shoes" and "Got offered" open with their verb, where "Ahmed ran" only seems to.
  const isVerb = verb && (!isPastVerb(name.toLowerCase()) || (name.endsWith("ed") && isPastVerb(verb)));
  if (terms(name).length === 0 || !(isVerb || AFTER_NAME.test(rest))) return undefined;
  return { kind: "name", words: name, deed: isVerb && !NO_DEED.test(verb) ? verb : undefined };
}

/** The subject that a clause opens with, and how many characters it takes. */
function opening(clause: string): Pick<Subject, "kind" | "words" | "deed"> | undefined {
  const [pronoun] = /^(?:s?hes?|his|her|their|they(?= (?:have|had|own|live|are)\b(?! \w+ed\b)))\b/i.exec(clause) ?? [];
  const owned = OWNED.exec(`${clause} `)?.[0].split(" ") ?? [];
  const last = owned.findLastIndex((word) => relationsIn(word).length > 0);
  const [first = ""] = clause.split(" ");
  if (last >= 0 || relationsIn(first).length > 0) {
    const role = last >= 0 ? owned.slice(0, last + 1).join(" ") : first;
    return { kind: "relation", words: role + (/^ \p{Lu}\p{L}+/u.exec(clause.slice(role.length))?.[0] ?? "") };
  }
  if (pronoun) return { kind: "pronoun", words: pronoun };
  if (/^(?:my|our)\b/i.test(clause)) return { kind: "speaker", words: "" };
  if (/^your\b/i.test(clause)) return { kind: "listener", words: "" };
  const name = nameOpening(clause);
  if (name) return name;
  // "They" is most often whoever is in charge: "they postponed the exam".
  return /^(?:the|they|it|its|this|that|there)\b/i.test(clause) ? { kind: "thing", words: "" } : undefined;
}

/** The subject of the clause at a place in a sentence. One that has none goes on about the subject before it. */
export function subjectAt(sentence: string, place: number): Subject | undefined {
  const clauses = clausesUpTo(sentence, place);
  const predicate = clauses[0]?.text ?? "";
  for (const { text, start } of clauses) {
    const rest = text.replace(OPENING, "");
    const upTo = rest.slice(0, Math.max(0, place - start - (text.length - rest.length)) + "we ".length);
    const personal = [...upTo.matchAll(PERSONAL)].at(-1);
    if (personal) return { kind: personal.groups?.speaker ? "speaker" : "listener", words: personal[0], predicate };
    const reported = REPORTED.exec(upTo);
    if (reported)
      return { kind: "pronoun", words: reported[0], predicate: rest.slice(reported.index + reported[0].length) };
    const subject = opening(rest);
    if (subject) return { ...subject, predicate: predicate.replace(subject.words, "") };
  }
  return undefined;
}

const POSSESSED =
  /(?<![\p{L}'’])(?<owner>my|our|his|her|their|your|(?!(?:it|that|there|here|what|let|he|she|who)['’])\p{L}+(?:['’]s|s['’])) (?=(?<thing>(?:(?!(?:is|are|was|were|an?|the|to|in|on|at|of|for|and|with|from|got|been)\b)[\p{L}-]+\b(?!['’]s|(?<=s)['’] ) ?){1,3}))/giu;

/** What a text gives an owner: "my" and the term "dog" for "my dog", "sister's" for "my sister's dog". */
export const possessionsIn = (text: string): { owner: string; own: boolean; things: string[] }[] =>
  [...text.matchAll(POSSESSED)].map(({ groups: { owner = "", thing = "" } = {} }) => ({
    owner,
    own: /^(?:my|our)$/i.test(owner),
    things: terms(thing),
  }));

const OWN_NAME =
  /^(?:what is my (?:(?:full|first|real) )?name|who am i|what am i called|what do (?:you|people) call me|my name)\W*$/i;

export const asksOwnName = (question: string): boolean => OWN_NAME.test(question);

const INTRODUCTIONS = [
  /\b(?:my (?:(?:full|first|real) )?name(?:['’]?s| is)|calls? me|i go by|i['’]?m called) (?:actually |now |spelt |spelled )?(?<name>\p{L}[\p{L}-]+)/iu,
  /(?:\b[Ii](?:['’]?m| am)|^(?:Hi|Hello|Hey)\W+(?:[Tt]his is|[Ii]t['’]s)) (?<name>\p{Lu}\p{Ll}[\p{L}-]*)(?!['’\p{L}])/u,
  /^(?:(?:Hi|Hello|Hey)\W+)?(?<name>\p{Lu}\p{Ll}+) here\b/u,
];
const BARE_REPLY = /^(?:(?:it['’]?s|i['’]?m|just) )?(?<name>\p{L}[\p{L}-]+)/iu;
const ASKS_YOUR_NAME = /\b(?:your name|call you)\b[^.]*\?/i;
const NO_NAME = /^(?:back|later|tomorrow|tonight|crazy|old-fashioned|sure|yes|spelled|spelt|\w+(?:ish|ese|ican))$/i;

/** The name by which a speaker introduces themselves. `prompt` is the turn that the sentence replies to. */
export function ownNameIn(sentence: string, prompt = ""): { name: string; explicit: boolean } | undefined {
  const asked = ASKS_YOUR_NAME.test(prompt);
  for (const pattern of asked ? [...INTRODUCTIONS, BARE_REPLY] : INTRODUCTIONS) {
    const match = pattern.exec(sentence);
    const first = match?.groups?.name;
    if (!match || !first || terms(first).length === 0 || NO_NAME.test(first)) continue;
    const rest = sentence.slice(match.index + match[0].length);
    const name = first + (/^(?: \p{Lu}\p{Ll}[\p{L}-]*)+/u.exec(rest)?.[0] ?? "");
    // "I'm Ana" has the form of "I'm Dutch", but only a name is given with a greeting or first of all.
    return { name, explicit: asked || pattern === INTRODUCTIONS[0] || /^(?:hi|hello|hey)\b/i.test(sentence) };
  }
  return undefined;
}

/** Whether a predicate says what its subject has or is, in words that search takes no notice of. */
export const saysHasOrIs = (predicate: string): boolean =>
  /^\W*(?:and )?(?:has|had|got|owns|is an?|s an?)\b/i.test(predicate);

/** Whether a predicate has the verb of "What do I charge?" in the form that it takes after somebody else: "charges". */
export function takesOwnVerb(question: string, predicate: string): boolean {
  const [verb] = /(?<=\bdo I (?:\w+ly )?)(?!\w+ly\b)[a-z]+/.exec(question) ?? [];
  // After an article or before a verb, the word is a plural.
  const said = `(?<!\\b(?:the|these|those) )\\b${verb}e?s (?!(?:are|were|have|of)\\b)`;
  return verb !== undefined && new RegExp(said, "i").test(predicate);
}

/** Somebody who is known by what they are: "the previous owners", "a neighbour". */
const SOMEBODY = /^(?:the|an?) (?:[a-z]+ )?([a-z]{2,}(?:er|or|our|ant|ent|ist)s?|couple|people) ([a-z]+)\b/i;

/** Whether a predicate gives the deed of "What did we pay?" to others: "The previous owners paid". */
export function tellsOthersDeed(question: string, predicate: string): boolean {
  const [verb = ""] = /(?<=\bdid (?:I|we) )[a-z]+/.exec(question) ?? [];
  const [, who = "", deed = ""] = SOMEBODY.exec(predicate) ?? [];
  const [[asked], [done], [doer = ""]] = [terms(verb), terms(deed), terms(who)];
  return asked !== undefined && asked === done && !terms(question).includes(doer);
}

/** The owner whose possessive leads up to a place: "my wife's", before "new laptop". */
export const ownerBefore = (sentence: string, place: number): string | undefined =>
  /\p{L}+['’]s(?= (?:\p{Ll}+ )?$)/u.exec(sentence.slice(Math.max(0, place - 60), place))?.[0];

/** The terms of the first word of each thing that a text calls the speaker's own: "cat", in "my cat's name". */
export const ownedIn = (text: string): string[] => terms(text.match(/(?<=\b(?:my|our) )\p{L}+/giu)?.join(" ") ?? "");
