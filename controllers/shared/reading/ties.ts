/** Whether anything ties an answer to the person or the thing that the question asks about. */

import { clausesUpTo } from "../../../core/english/clauses.js";
import {
  descriptionDepth,
  descriptionsIn,
  NAMING_TERMS,
  nestsDescription,
} from "../../../core/english/descriptions.js";
import { isInThirdPerson } from "../../../core/english/people.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { isClose, relationsIn } from "../../../core/english/relations.js";
import { cuesIn } from "../../../core/english/revision.js";
import { subjectAt, takesOwnVerb, tellsOthersDeed } from "../../../core/english/subject.js";
import { withAlike } from "../../../core/english/synonyms.js";
import { sortOf } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { terms } from "../../../core/terms.js";
import { citedAmong } from "../citations.js";
import { type Claim, contextOf, FAULTS, focusOf } from "../support/fault.js";
import { outlineOf, speaksOf } from "../trails/threads.js";
import { roleOf } from "./bridge-sources.js";
import { type Finding, quoted, type Reading } from "./reading.js";

const UNTIED = "Whether this is who was meant. Nothing ties the name to the question's description.";
/** Stands for the missing hop, where an answer is about somebody to whom none leads. */
const UNTIED_CONFIDENCE = 0.4;
/** The share of a question's topic that a document must hold to answer it with no hop. */
const WHOLE_QUESTION = 0.75;

type Doubt = (question: Analysis, finding: Finding, reading: Reading) => boolean;

/** What tells only one half of a nested question gives the name in between, or a fact about another. */
const tellsHalf: Doubt = ({ text, topic, pronouns }, { value, citations }, { records }) => {
  // "The author of Brand" is not somebody of whom a record tells without a word of Brand.
  const anchor = nestsDescription(text) && descriptionsIn(text)[0]?.anchor;
  if (value && anchor && !speaksOf(value.record, terms(anchor))) return true;
  const cited = citedAmong(records, citations);
  const isOfDocuments = cited.length > 0 && cited.every(({ speaker }) => speaker === undefined) && pronouns.self === 0;
  const told = terms(citations.map(({ quote }) => quote).join(" "));
  return isOfDocuments && descriptionDepth(text) > 0 && shareOf(topic, told) < WHOLE_QUESTION;
};

/** "Pavel plays the tuba" does not say that Pavel is the landlord who was asked about. */
const lacksRole: Doubt = (question, { value }) => {
  const [description] = descriptionsIn(question.text);
  const subject = value && subjectAt(value.quote, value.quote.indexOf(value.text ?? ""));
  if (!description || description.bare || !value?.record.speaker || subject?.kind !== "name") return false;
  const role = roleOf(description);
  const isNamed = terms(subject.words).some((term) => terms(question.text).includes(term));
  return !isNamed && !role.some((term) => outlineOf(value.record).terms.has(term));
};

/** "Her name's Runa" names a dog only where a dog is being spoken of. */
const lacksThing: Doubt = ({ asksName, topic }, { value }, { records }) => {
  const thing = withAlike(topic.filter((term) => !NAMING_TERMS.includes(term)));
  if (!asksName || !value?.text || thing.length === 0) return false;
  // "New puppy" is the thing again, and not its name.
  const unnamed = sortOf(value.text, value.quote) === "words" ? value.text : "";
  return shareOf(thing, terms(contextOf(value.record, records).replace(unnamed, ""))) === 0;
};

/** "Now I work at the Institute" does not say where somebody went to university. */
const tellsOfNow: Doubt = ({ tense, topic }, { value }) => {
  if (tense !== "past" || !value?.text || shareOf(topic, terms(value.quote)) > 0) return false;
  return cuesIn(clausesUpTo(value.quote, value.quote.indexOf(value.text))[0]?.text ?? "").now;
};

/** Whether a value is part of what somebody did who is not in the question: "Per ran it in 3:51", for "my time". */
function isAnothersDeed(question: Analysis, { record, quote, text = "" }: Claim): boolean {
  const isOfOnePerson = isFirstPerson(pronounsIn(question.voiced)) && relationsIn(question.text).length === 0;
  const start = text ? quote.indexOf(text) : (focusOf(question, quote)?.start ?? 0);
  const subject = subjectAt(quote, start);
  if (!subject || !isOfOnePerson || question.form === "person" || isInThirdPerson(quote, record.speaker)) return false;
  const namesSubject = question.names.some((name) => subject.predicate.includes(name));
  const isPerson = {
    name: subject.deed !== undefined,
    relation: relationsIn(subject.words).some(isClose),
    pronoun: relationsIn(quote.slice(0, start)).some(isClose),
    thing: !namesSubject && [takesOwnVerb, tellsOthersDeed].some((holds) => holds(question.voiced, subject.predicate)),
    speaker: false,
    listener: false,
  }[subject.kind];
  const isAsked = shareOf(terms(subject.words), terms(`${question.text} ${text}`)) > 0;
  // "The deli stocks my jars, at £3" is about the speaker too.
  const told = quote.slice(quote.indexOf(subject.words) + subject.words.length, clausesUpTo(quote, start)[0]?.end);
  return isPerson && !isAsked && !isFirstPerson(pronounsIn(told));
}

/** The one sentence that a value or a date was read from. A list has several, and so has a value that was replaced. */
function sourceOf({ form }: Analysis, { value, citations, signals }: Finding, { records }: Reading): Claim | undefined {
  const [cited] = citations;
  const record = records.find(({ id }) => id === cited?.id);
  if (!cited || !record || signals?.replaced || signals?.items) return undefined;
  return form === "when" ? { record, quote: cited.quote } : value;
}

export function doubtedIfUntied(question: Analysis, finding: Finding, reading: Reading): Finding {
  const source = sourceOf(question, finding, reading);
  if (source && isAnothersDeed(question, source))
    return { ...quoted(source, FAULTS["someone else"]), passages: finding.passages, confidence: UNTIED_CONFIDENCE };
  return [tellsHalf, lacksRole, lacksThing, tellsOfNow].some((holds) => holds(question, finding, reading))
    ? { ...finding, gaps: [UNTIED], confidence: UNTIED_CONFIDENCE }
    : finding;
}
