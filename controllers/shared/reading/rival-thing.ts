/** Whether a later value is given to the thing that was asked about, or to another. */
import { wordsAround } from "../../../core/english/arithmetic.js";
import { changedThing, tellsMoreOf } from "../../../core/english/change-target.js";
import { clausesUpTo } from "../../../core/english/clauses.js";
import { isAspect } from "../../../core/english/frames.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { subjectAt, takesOwnVerb } from "../../../core/english/subject.js";
import { isTime, sortOf, valuesIn } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Claim, Stated } from "../support/fault.js";
import { isLater } from "../support/later.js";
import { outlineOf } from "../trails/threads.js";

/** Whether some terms name the other value of a sentence with two: the Fiesta, of "I drive a Fiesta and Jo a Golf". */
function namesSibling({ text: question }: Analysis, { quote, text }: Stated, said: readonly string[]): boolean {
  const own = terms(`${question} ${wordsAround(quote, text)}`);
  const siblings = valuesIn(quote).filter(({ sort }) => sort === sortOf(text, quote));
  const isNamed = (words: string) => terms(words).some((term) => !own.includes(term) && said.includes(term));
  return siblings.some((sibling) => isNamed(wordsAround(quote, sibling.text)));
}

/** Whether the value is told of somebody who is neither the one asking, nor acts on them: "his has slipped to 8 April". */
function isOfStranger({ pronouns }: Analysis, quote: string, start: number, known: readonly string[]): boolean {
  const subject = subjectAt(quote, start);
  if (!subject || pronouns.self + pronouns.group === 0 || !["name", "relation", "pronoun"].includes(subject.kind))
    return false;
  const leadingUp = quote.slice(clausesUpTo(quote, start)[0]?.start, start).replace(subject.words, "");
  return !terms(subject.words).some((term) => known.includes(term)) && !isFirstPerson(pronounsIn(leadingUp));
}

/** "unknown" is a thing that nothing else in memory names. It may be the same one in other words. */
export function targetOf(
  question: Analysis,
  old: Stated,
  { record, quote, text }: Stated,
  records: readonly MemoryRecord[],
): "same" | "other" | "unknown" {
  const start = quote.indexOf(text);
  const isOfName = sortOf(old.text, old.quote) === "name" && !isTime(old.text);
  if (isOfName && (tellsMoreOf(old.text, quote, start) || isTime(text))) return "other";
  // What "the school charges" is no change to what "I charge".
  if (
    pronounsIn(old.quote).self > 0 &&
    subjectAt(quote, start)?.kind === "thing" &&
    takesOwnVerb(question.voiced, quote)
  )
    return "other";
  const words = changedThing(quote, start);
  const thing = terms(words.join(" "));
  const clause = clausesUpTo(old.quote, old.quote.indexOf(old.text))[0]?.text ?? "";
  const known = terms(`${question.text} ${clause} ${old.record.speaker ?? ""}`);
  const foreign = terms(words.filter((word) => !isAspect(word)).join(" ")).filter((term) => !known.includes(term));
  const said = terms(quote);
  const isTied = shareOf(question.topic, said) === 1 || shareOf(terms(old.text), said) === 1;
  if (!isTied && namesSibling(question, old, said)) return "other";
  if (isTied || foreign.length === 0) return isOfStranger(question, quote, start, known) ? "unknown" : "same";
  // "The bathroom budget" is not the kitchen's.
  if (thing.some((term) => known.includes(term))) return "other";
  const isNamedApart = records.some((other) => {
    const held = outlineOf(other).terms;
    const isOfBoth = other === old.record || question.topic.some((term) => held.has(term));
    return isLater(record, other) && !isOfBoth && foreign.every((term) => held.has(term));
  });
  return isNamedApart ? "other" : "unknown";
}

/** What people say of themselves, somebody else changes only by speaking to them or of them. */
export function isOfOtherSpeaker(old: Claim, { record, quote }: Claim): boolean {
  if (record.speaker === old.record.speaker || pronounsIn(old.quote).self === 0) return false;
  const said = terms(quote);
  return pronounsIn(quote).listener === 0 && !terms(old.record.speaker ?? "").some((name) => said.includes(name));
}
