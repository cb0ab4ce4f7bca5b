import { fold, terms, words } from "../terms.js";
import { type Clock, questionTimes, type TimeMention } from "../time/resolve.js";
import { namesIn } from "./names.js";
import { asksWhatAssistantSaid, findPeople } from "./people.js";
import { isFirstPerson, type Pronouns, pronounsIn, standsForEarlier } from "./pronouns.js";
import { speaksOfNaming } from "./sentence.js";
import { lastQuestion } from "./sentences.js";
import { type Stance, stancesWanted } from "./stance.js";
import { type Standpoint, standpointOf } from "./tense.js";
import { type Timing, timingOf } from "./timing.js";
import type { Sort } from "./values.js";
import { sortsWanted } from "./wanted.js";

/** What sort of answer a question wants. The first pattern that matches decides. */
const FORMS = {
  when: /^(?:\w+,? )?when\b(?!.*, (?:what|who|where|which|how|why)\b)|\b(?:what|which) (?:day|date|month|year|week)\b(?! (?:level|group|job|care|trip|pass)\b| of the week (?:is|are|do|does)\b)|\b(?:me|remember|recall|know) when\b/,
  count: /\bhow many\b/,
  amount: /\bhow (?:much|long|old|often|far|fast|big|tall)\b/,
  reason: /^(?:why|how)\b/,
  person: /^(?:who|whom|whose)\b/,
  place: /^where\b/,
  thing: /\b(?:what|which|who|whom|where|why|how| or)\b/,
  "yes-no": /^(?:is|are|am|was|were|do|does|did|has|have|had|can|could|will|would|should)\b/,
} as const;
export type Form = keyof typeof FORMS;

/** Words about the asking, which no answer is expected to repeat. */
const ASKING = new Set(
  terms(`say tell mention discuss talk remind remember recall describe according conversation chat kind type sort
  many much recently currently lately ever please know user assistant`),
);

const HEAD =
  /\b(?:what|which|how many)\s+(?:(?:are|were)\s+(?:some\s+)?(?:of\s+)?(?:the\s+|my\s+|\S+['’]s?\s+)?)?(?:(?:kinds?|types?|sorts?) of\s+)?(.*)/;
/** "Which company owns the mill?" has no plural, though the words after "which" end like one. */
const ENDS_IN_VERB =
  /\b(?:which|what) [a-z]+ (?!(?:is|was|has|does) )[a-z]+s (?:as|the|an?|my|our|your|his|her|their)\b/;
const AFTER_HEAD =
  /\b(?:is|are|was|were|do|does|did|has|have|had|can|will|would|might|that|of|in|for|to|at|on|from|with|about)\b|[?,.]/;

/** "What has she painted?" ranges over all the times that she did. */
const EVER_DONE =
  /^(?:what|where|who|which)\b(?!.*\b(?:do|does|did|to|will|would)\b.*\bhave\b).*\b(?:has|have)\s+(?!been)\S+\s+(?!been \w+ing)\w/;
const TOTAL = /\b(?:total|altogether|combined|in all(?! \w))\b/;
/** Comparisons and habits rest on several occasions, though no plural shows it. */
const RECURRING =
  /\b(?:both|in common|all (?:the|my|of)|how often|(?:each|every|over) time)\b|^what (?:do|does) .{1,60} (?:do|like|enjoy)\b/;
const ASKS_ACTOR =
  /^who (?!(?:is|was|are|were) (?:the|an?|my|our|\S+['’]s)\b|d(?:id|o|oes)\b|(?:is|was|are|were) .* (?:with|for|from|by)\W*$)/;
const PREFERENCE = /\b(?:prefer\w*|favou?rites?|(?:dis)?likes?|loves?|hates?|enjoys?|taste|recommend|suggest)\b/i;
/** No question runs longer, and the patterns would be slow on a pasted page that has no full stop. */
const LONGEST_ASKING = 2_000;

/** The sorts of thing that a question can ask for, and that a record can be seen to hold. */
export type Wanted = "time" | "number" | "name";

/** What a question's words show, whoever asks it and whenever. */
export interface Wording extends Standpoint {
  form: Form;
  /** The noun that says what is wanted: "cities" in "Which cities has she visited?". */
  head?: string;
  /** It asks for several things. */
  several: boolean;
  /** It asks for a sum. */
  total: boolean;
  /** Its answer is made of parts that may lie anywhere in the history: a list, a count, a sum or a habit. */
  scattered: boolean;
  /** What "how many" counts. */
  counts?: "occasions" | "time" | "things";
  /** What a record must hold to answer it, if the wording shows that. */
  wants?: Wanted;
  /** The sorts of value that can answer it, if the wording shows that. */
  sorts: Sort[];
  /** It asks what the assistant said. */
  ofAssistant: boolean;
  /** It asks what somebody likes, or for advice that depends on it. */
  ofTaste: boolean;
  /** It asks what is likely, which no record can be expected to state. */
  speculative: boolean;
  /** It offers answers to choose from. */
  choice: boolean;
  /** It asks what something is called. */
  asksName: boolean;
  /** It asks who does something, as opposed to who somebody is. */
  asksActor: boolean;
  pronouns: Pronouns;
  /** It has a word that may stand for something said before it: "she", "that", "there". */
  pointsBack: boolean;
  timing: Timing;
  /** The stances of the statements that can answer it. */
  stances: Stance[];
}

function countedBy(head = ""): Wording["counts"] {
  if (/^(?:times|occasions)\b/.test(head)) return "occasions";
  return /^(?:minute|hour|day|week|month|year)s\b/.test(head) ? "time" : "things";
}

function wantedBy(form: Form, counts: Wording["counts"], asking: string): Wanted | undefined {
  if (form === "when" || counts === "time" || /\bhow long\b|\b(?:what|which) time\b/.test(asking)) return "time";
  if (form === "count" || form === "amount") return "number";
  return /\b(?:where|who|whom|which|names?|called|titles?)\b/.test(asking) ? "name" : undefined;
}

export function wordingOf(text: string): Wording {
  const asking = fold((lastQuestion(text) ?? text.trim()).slice(0, LONGEST_ASKING));
  const form = (Object.keys(FORMS) as Form[]).find((name) => FORMS[name].test(asking)) ?? "thing";
  const head = HEAD.exec(asking)?.[1]?.split(AFTER_HEAD)[0]?.trim().split(/\s+/).slice(0, 3).join(" ") || undefined;
  const plural = /(?:[^su'’]s|people|children)$/.test(head ?? "") && !ENDS_IN_VERB.test(asking);
  const several =
    form !== "when" && form !== "amount" && (plural || EVER_DONE.test(asking) || /^(?:list|name)\b/.test(asking));
  const counts = form === "count" ? countedBy(head) : undefined;
  const total = TOTAL.test(asking);
  const standpoint = standpointOf(asking);
  const pronouns = pronounsIn(text);
  return {
    ...standpoint,
    form,
    head,
    several,
    total,
    scattered: several || total || form === "count" || RECURRING.test(asking),
    counts,
    wants: wantedBy(form, counts, asking),
    ofAssistant: asksWhatAssistantSaid(text),
    ofTaste: PREFERENCE.test(text),
    speculative: /\b(?:would|might|likely|probably|could)\b(?! you\b)/.test(asking),
    choice: asking.includes(" or "),
    asksName: speaksOfNaming(asking.replace(/^name\b/, "")),
    asksActor: ASKS_ACTOR.test(asking),
    pronouns,
    pointsBack: standsForEarlier(pronouns) || /\b(?:then|there)\b/i.test(text),
    timing: timingOf(asking, standpoint),
    sorts: sortsWanted(asking),
    stances: [...stancesWanted(asking), ...(form === "yes-no" ? (["denies"] as const) : [])],
  };
}

/** A question, taken apart once for everything that reads it: its wording, and whom and what it is about. */
export interface Analysis extends Wording {
  text: string;
  /** As its subject would put it. A name that both texts hold would swamp the models' sense of what is said. */
  voiced: string;
  /** Whom it is about, if that is no speaker: the "Leila" of notes that are written about her. */
  protagonist?: string;
  /** The speakers that it is about. */
  subjects: string[];
  /** Other names in it. */
  names: string[];
  /** It is about one of those names, as opposed to about whoever asks it. */
  aboutName: boolean;
  times: TimeMention[];
  /** What a supporting sentence should speak of: its keywords, without the subjects and the times. */
  topic: string[];
}

/** Whether a name owns or does something in the question, as opposed to being its topic. */
function isActor(name: string, text: string): boolean {
  const [before = "", after = ""] = text.split(name);
  return /^['’]s /.test(after) || (/\b(?:do|does|did|is|was|has|will|can|would) $/.test(before) && /^ \w/.test(after));
}

/** A text with "I" and "my" in place of a name. */
export const asSpeaker = (name: string, text: string): string => findPeople(text, [name]).topic;

const AGREEMENT: Record<string, string> = { does: "do", is: "am", has: "have" };

/** "What does Ana do with her kayak?" becomes "What do I do with my kayak?". */
function inOwnVoice(topic: string, alone: boolean): string {
  const own = alone ? topic.replace(/\b(?:his|her)\b/g, "my").replace(/\bs?he\b/g, "I") : topic;
  return own.replace(/\b(does|is|has) I\b/g, (_, verb: string) => `${AGREEMENT[verb]} I`);
}

/** "Where do I park my van?" becomes "Where does Ana park Ana's van?". */
export const inThirdPerson = (question: string, name: string): string =>
  Object.entries(AGREEMENT)
    .reduce((rest, [theirs, own]) => rest.replace(new RegExp(`\\b${own}(?= I\\b)`, "i"), theirs), question)
    .replace(/\b(?:I|me|(my))\b/g, (_, possessive) => (possessive ? `${name}'s` : name));

/** `inContext` is the question followed by the lines that it leans on, if it leans on any. */
export function analyse(text: string, clock: Clock, speakers: readonly string[] = [], inContext = text): Analysis {
  const wording = wordingOf(text);
  const people = findPeople(text, speakers);
  const used = new Set(people.names.flatMap(words));
  const times = questionTimes(text, clock);
  const timeless = times.reduce((rest, { phrase }) => rest.replace(phrase, " "), text);
  const unwanted = new Set([...ASKING, ...terms([...used].join(" "))]);
  const topicOf = (source: string) => [...new Set(terms(source))].filter((term) => !unwanted.has(term));
  const names = namesIn(timeless).flatMap(({ text }) => (words(text).some((word) => used.has(word)) ? [] : text));
  const topic = topicOf(timeless);
  const protagonist = used.size > 0 ? undefined : names.find((name) => isActor(name, text));
  const voiced = protagonist ? asSpeaker(protagonist, text) : people.topic;
  return {
    ...wording,
    text: inContext,
    voiced: (voiced === text ? text : inOwnVoice(voiced, people.asked.length < 2)) + inContext.slice(text.length),
    protagonist,
    subjects: people.asked,
    names,
    aboutName: names.length > 0 && !isFirstPerson(wording.pronouns) && wording.pronouns.listener === 0,
    times,
    topic: topic.length > 0 ? topic : topicOf(inContext.slice(text.length)),
  };
}

/** "How many cities has she visited?" becomes "Which cities has she visited?", whose items can be counted. */
export const asList = (question: Analysis): Analysis => ({
  ...question,
  text: question.text.replace(/how many/i, "Which"),
  voiced: question.voiced.replace(/how many/i, "Which"),
  form: "thing",
  counts: undefined,
  sorts: [],
});
