import { isPastVerb } from "../time/tense.js";
import { valueAsked } from "./change.js";

export type Tense = "past" | "perfect" | "present" | "future";

/** Where in time a question stands. */
export interface Standpoint {
  /** Of its main clause. */
  tense: Tense;
  /** Some clause of it is in the past: "What is the book that I bought in May?". */
  looksBack: boolean;
  /** It speaks of a plan, whose date may lie ahead whatever the tense: "When was she due to fly?". */
  planned: boolean;
  /** Which value it wants of a fact that has changed, if it shows that. */
  value?: "earlier" | "current";
}

/** These are in the present whatever is asked. */
const COURTESY = /\b(?:(?:can|could|would|will) you|do you (?:know|remember|recall))\b/g;
/** "Have got" is "have". */
const HAVE_GOT = /(?:['’]ve|\b(?:have|has))((?: (?:i|we|you|they|s?he))?) got\b/g;
const AUXILIARY =
  /\b(?:(?<past>did|was|were|had)|(?<future>will|shall)|(?<!\bto )(?:(?<perfect>ha(?:s|ve)(?! (?:an?|the|to)\b))|is|are|am|do|does|has|have))(?:n['’]t)?\b|(?<=\b(?:what|when|where|who|how))['’]?s\b/;
const PLANNED = /\b(?:plan(?:s|ned|ning)?|going to|supposed|due)\b/;
/** Without one of these, a query is only keywords, and the "updated" of "updated address" is no verb. */
const SUBJECT = /\b(?:wh(?:at|ich|o|ere|en|y)|how|i|we|you|s?he|they)\b/;
/** In "Which baked goods does she like?", a word this close before the auxiliary is no verb. */
const NOUN_PHRASE_WORDS = 2;

const wordsOf = (text: string) => text.match(/[a-z]+/g) ?? [];

function tenseOf(clause: string): Tense {
  const auxiliary = AUXILIARY.exec(clause);
  if (!auxiliary && !SUBJECT.test(clause)) return "present";
  const before = wordsOf(clause.slice(0, auxiliary?.index));
  const { past, future, perfect } = auxiliary?.groups ?? {};
  if (past || (auxiliary ? before.slice(0, -NOUN_PHRASE_WORDS) : before).some(isPastVerb)) return "past";
  if (future || /\bgoing to\b/.test(clause)) return "future";
  return perfect ? "perfect" : "present";
}

/** `asking` is the sentence that asks, folded. */
export function standpointOf(asking: string): Standpoint {
  const clause = asking.replace(COURTESY, "").replace(HAVE_GOT, " do$1 have");
  const tense = tenseOf(clause);
  return {
    tense,
    looksBack: wordsOf(clause).some(isPastVerb),
    planned: PLANNED.test(clause),
    value: tense === "past" ? "earlier" : valueAsked(clause),
  };
}

/** Whether a statement is in the past: "Ana was born in Leeds", but not "Ana is employed" or "Ana has a rented flat". */
export const statesPast = (statement: string): boolean =>
  tenseOf(`she ${statement.toLowerCase().replace(/\b(?:an?|the) \w+ed\b/g, "")}`) === "past";
