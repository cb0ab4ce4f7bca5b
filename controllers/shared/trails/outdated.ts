/** Whether a link of a chain still holds. This needs no model, and says no only where the words are plain. */
import { valueAsked } from "../../../core/english/change.js";
import { descriptionDepth } from "../../../core/english/descriptions.js";
import { allowsSeveral, restatedValue } from "../../../core/english/frames.js";
import { wordingOf } from "../../../core/english/question.js";
import { announcesChange, cuesIn } from "../../../core/english/revision.js";
import { sentences } from "../../../core/english/sentences.js";
import { stanceOn } from "../../../core/english/stance.js";
import { possessionsIn } from "../../../core/english/subject.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import { citedSentences } from "../cited-sentences.js";
import type { Claim } from "../support/fault.js";
import { canRevise } from "../support/later.js";
import { outlineOf } from "./threads.js";

export const OVERTURNED = "The latest value of a link in the chain, which a later record changes.";

/** A sentence, the value that it gives, and the terms that say of what: "landlord", for "My landlord is Pavel". */
export interface Link extends Required<Claim> {
  role: string[];
}

/** Whether a later record puts another value in a link's place, or says that this one is over. */
export function overturns(later: MemoryRecord, { record, quote, text, role }: Link): boolean {
  if (later.speaker !== record.speaker || !canRevise(later, record)) return false;
  const value = terms(text);
  const owners = (sentence: string) => possessionsIn(sentence).map(({ owner }) => owner.toLowerCase());
  return sentences(later.text).some(({ text: sentence }) => {
    const [cues, said] = [cuesIn(sentence), terms(sentence)];
    if (cues.adds || cues.passes || cues.keeps) return false;
    const repeats = value.every((term) => said.includes(term));
    const affirmed = (words: string) => {
      const start = Math.max(0, sentence.indexOf(words));
      return stanceOn(sentence, start, start + words.length).stance;
    };
    const restated = restatedValue(quote, text, sentence);
    if (restated && !repeats && affirmed(restated) === "affirms" && (announcesChange(cues) || !allowsSeveral(sentence)))
      return true;
    if (role.length === 0 || !role.every((term) => said.includes(term))) return false;
    if (!owners(sentence).every((owner) => owners(quote).includes(owner))) return false;
    if (repeats) return affirmed(text) === "denies" && (cues.ends || cues.corrects);
    const rival = outlineOf(later).threads.find(
      (thread) =>
        thread.quote === sentence && thread.named && !thread.terms.some((term) => terms(quote).includes(term)),
    );
    return (
      rival !== undefined &&
      affirmed(rival.text) === "affirms" &&
      (cues.replaces || cues.now) &&
      isGivenRole(sentence, rival.text, role)
    );
  });
}

/** Whether a name and a role stand in one short stretch, as in "Greta is my new landlord". */
function isGivenRole(sentence: string, name: string, role: readonly string[]): boolean {
  const said = terms(sentence);
  const place = said.indexOf(terms(name)[0] ?? "");
  return role.some((term) => Math.abs(said.indexOf(term) - place) <= terms(name).length + 1);
}

/** The cited sentences, each with the value that it seems to give. There are none where a later value changes nothing. */
export function statementsCited(
  question: string,
  citations: readonly Citation[],
  records: readonly MemoryRecord[],
): Link[] {
  if (descriptionDepth(question) === 0 || valueAsked(question) === "earlier" || wordingOf(question).scattered)
    return [];
  const asked = new Set(terms(question));
  return citedSentences(citations, records).flatMap(({ id, text: cited }) => {
    const record = records.find((other) => other.id === id) as MemoryRecord;
    const fresh = outlineOf(record).threads.filter(
      (thread) => cited.includes(thread.quote) && !thread.terms.every((term) => asked.has(term)),
    );
    const value = fresh.findLast(({ named, start }) => named && start > 0) ?? fresh.at(-1);
    if (!value) return [];
    const others = fresh.flatMap((thread) => (thread.named && thread !== value ? thread.terms : []));
    const role = [...value.beside].filter((term) => asked.has(term) || others.includes(term));
    return { record, quote: value.quote, text: value.text, role };
  });
}
