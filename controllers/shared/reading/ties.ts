/** Whether anything ties an answer to the person or the thing that the question asks about. */

import { descriptionDepth, descriptionsIn, nestsDescription } from "../../../core/english/descriptions.js";
import type { Analysis } from "../../../core/english/question.js";
import { subjectAt } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { idsOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { outlineOf, speaksOf } from "../trails/threads.js";
import { roleOf } from "./bridge-sources.js";
import type { Finding, Reading } from "./reading.js";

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
  const cited = records.filter(({ id }) => idsOf(citations).includes(id));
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

const DOUBTS = [tellsHalf, lacksRole];

export const doubtedIfUntied = (question: Analysis, finding: Finding, reading: Reading): Finding =>
  DOUBTS.some((holds) => holds(question, finding, reading))
    ? { ...finding, gaps: [UNTIED], confidence: UNTIED_CONFIDENCE }
    : finding;
