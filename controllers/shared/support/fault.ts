import { swapsThing } from "../../../core/english/frames.js";
import { isAssistant, isInThirdPerson } from "../../../core/english/people.js";
import { pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { holdsDenial, isDenial, stanceAtPresent, stanceOn } from "../../../core/english/stance.js";
import { subjectAt } from "../../../core/english/subject.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { isSomeoneElses } from "./whose.js";

/** That a sentence of a record answers a question, with these of its words. Without `text`, the whole sentence does. */
export interface Claim {
  record: MemoryRecord;
  quote: string;
  text?: string;
}

/** A claim that gives a value. */
export type Stated = Required<Claim>;

/** The ways in which a sentence can fail to bear a claim out, each with the gap that it leaves. */
export const FAULTS = {
  denies: "What is so. This only says what is not.",
  supposes: "Whether it is so. This only supposes it.",
  plans: "Whether it happened. This is only a plan.",
  suggests: "Whether it happened. This is only a suggestion.",
  asks: "Whether it is so. This only asks.",
  assistant: "The closest memory is the assistant speaking of itself.",
  "someone else": "The closest memory is about someone else.",
  "near thing": "Whether this is the thing that was asked about.",
};
export type Fault = keyof typeof FAULTS;

/** With these, the sentence does not bear on the question at all. */
export const isBesideThePoint = (fault: Fault | undefined): boolean =>
  fault === "assistant" || fault === "someone else";

/** Where in a sentence the question's words end, which is where a sentence with no value in it is judged. */
export function focusOf({ topic }: Pick<Analysis, "topic">, quote: string): { start: number; end: number } | undefined {
  const found = [...quote.matchAll(/[\p{L}\p{N}]+/gu)].findLast(([word]) => topic.includes(terms(word)[0] ?? ""));
  return found && { start: found.index, end: found.index + found[0].length };
}

/** A record with the two turns before it, which may hold what its pronouns stand for. */
export function contextOf(
  { session, sequence = Number.NaN, text }: MemoryRecord,
  records: readonly MemoryRecord[],
): string {
  const isJustBefore = (other: MemoryRecord) =>
    other.session === session && [1, 2].includes(sequence - (other.sequence ?? 0));
  return [...records.filter(isJustBefore).map((other) => other.text), text].join("\n");
}

function stanceFault(question: Analysis, quote: string, start: number, end: number): Fault | undefined {
  const { stance, scope } = stanceOn(quote, start, end);
  const takesAnyWords = question.stances.includes("denies") || question.stances.includes("suggests");
  if (stance === "affirms") return !takesAnyWords && isDenial(quote.slice(start, end)) ? "denies" : undefined;
  if (!question.stances.includes(stance)) return stance;
  // "I can't eat shellfish" answers "What am I allergic to?", and "I am not allergic to shellfish" does not.
  const deniesTopic =
    stance === "denies" && !holdsDenial(question.text) && terms(scope).some((term) => question.topic.includes(term));
  return deniesTopic && question.form !== "yes-no" && question.form !== "reason" ? stance : undefined;
}

/** "I applied for a job at Leica" is a fact, and no answer to "Where do I work?". */
function presentFault(question: Analysis, quote: string, start: number): Fault | undefined {
  const asksOfNow = question.tense === "present" && question.value !== "earlier" && question.stances.length === 1;
  const stance = asksOfNow ? stanceAtPresent(question.text, quote, start) : "affirms";
  return stance === "affirms" ? undefined : stance;
}

/** An assistant knows its user's life only by hearsay. Unless it speaks of "you", it speaks of itself or gives advice. */
function assistantFault(question: Analysis, quote: string, start: number): Fault | undefined {
  if (question.pronouns.self === 0 || question.stances.includes("suggests") || question.subjects.some(isAssistant))
    return undefined;
  if (pronounsIn(quote).listener > 0 && subjectAt(quote, start)?.kind !== "speaker") return undefined;
  return pronounsIn(quote).self > 0 ? "assistant" : "suggests";
}

/**
 * The check of support: does the sentence affirm this, of this person, as a fact? It goes by the sentence's structure,
 * and needs no model. Whether the sentence is on the question's topic at all is for the caller to judge.
 */
export function faultIn(
  question: Analysis,
  { record, quote, text = "" }: Claim,
  records: readonly MemoryRecord[],
): Fault | undefined {
  const place = text ? quote.indexOf(text) : -1;
  const { start, end } = (place >= 0 ? { start: place, end: place + text.length } : focusOf(question, quote)) ?? {
    start: 0,
    end: 0,
  };
  const context = contextOf(record, records);
  const hearsay = isAssistant(record.speaker) ? assistantFault(question, quote, start) : undefined;
  if (hearsay) return hearsay;
  if (isSomeoneElses({ question, record, quote, value: text, context }, start)) return "someone else";
  const stance =
    stanceFault(question, quote, start, end) ?? (place >= 0 ? presentFault(question, quote, start) : undefined);
  if (stance) return stance;
  // The speaker's name is no frame that a question and a note about them share.
  const asked = isInThirdPerson(quote, record.speaker) ? question.voiced : question.text;
  return swapsThing(asked, text ? quote.replace(text, "0") : quote, new Set(terms(context))) ? "near thing" : undefined;
}
