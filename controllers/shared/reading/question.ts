import { findPeople } from "../../../core/english/people.js";
import { sentences } from "../../../core/english/sentences.js";
import { fold, terms, words } from "../../../core/terms.js";
import { type Clock, questionTimes, type TimeMention } from "../../../core/time/resolve.js";
import { namesIn } from "./words.js";

/** What sort of answer a question wants. The first pattern that matches decides. */
const FORMS = {
  when: /^(?:\w+,? )?when\b(?!.*, (?:what|who|where|which|how|why)\b)|\b(?:what|which) (?:day|date|month|year|week)\b(?! of the week (?:is|are|do|does)\b)|\b(?:me|remember|recall|know) when\b/,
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
const AFTER_HEAD =
  /\s*\b(?:is|are|was|were|do|does|did|has|have|had|can|will|would|might|that|of|in|for|to|at|on|from|with|about)\b|[?,.]/;

/** A question, taken apart once for every local form. */
export interface Analysis {
  text: string;
  /** As its subject would put it. A name that both texts hold would swamp the models' sense of what is said. */
  voiced: string;
  /** Whom it is about, if that is no speaker: the "Leila" of notes that are written about her. */
  protagonist?: string;
  form: Form;
  /** It asks what is likely, which no record can be expected to state. */
  speculative: boolean;
  /** The noun that says what is wanted: "cities" in "Which cities has she visited?". */
  head?: string;
  /** Whether it asks for several things. */
  several: boolean;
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

/** `inContext` is the question followed by the lines that it leans on, if it leans on any. */
export function analyse(text: string, clock: Clock, speakers: readonly string[] = [], inContext = text): Analysis {
  const asking = fold(sentences(text).findLast((sentence) => sentence.text.endsWith("?"))?.text ?? text.trim());
  const form = (Object.keys(FORMS) as Form[]).find((name) => FORMS[name].test(asking)) ?? "thing";
  const head = HEAD.exec(asking)?.[1]?.split(AFTER_HEAD)[0]?.trim().split(/\s+/).slice(0, 3).join(" ") || undefined;
  const plural = /(?:[^su'’]s|people|children)$/.test(head ?? "");
  // "What has she painted?" ranges over all the times that she did.
  const ranging =
    /^(?:what|where|who|which)\b(?!.*\b(?:do|does|did|to|will|would)\b.*\bhave\b).*\b(?:has|have)\s+(?!been)\S+\s+(?!been \w+ing)\w/.test(
      asking,
    );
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
    text: inContext,
    voiced: (voiced === text ? text : inOwnVoice(voiced, people.asked.length < 2)) + inContext.slice(text.length),
    protagonist,
    speculative: /\b(?:would|might|likely|probably|could)\b(?! you\b)/.test(asking),
    form,
    head,
    several: form !== "when" && form !== "amount" && (plural || ranging || /^(?:list|name)\b/.test(asking)),
    subjects: people.asked,
    names,
    aboutName: names.length > 0 && !/\b(?:I|my|me|we|our|you)\b/i.test(text),
    times,
    topic: topic.length > 0 ? topic : topicOf(inContext.slice(text.length)),
  };
}
