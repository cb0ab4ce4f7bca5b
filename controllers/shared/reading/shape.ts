/** Whether some words look like an answer to a question, whatever the reader makes of them. */

import { analysePhrase } from "../../../core/english/answer-phrase.js";
import { clausesOf, clausesUpTo } from "../../../core/english/clauses.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import { isRole } from "../../../core/english/people.js";
import type { Analysis, Form } from "../../../core/english/question.js";
import { cuesIn, sideAfter } from "../../../core/english/revision.js";
import { subjectAt } from "../../../core/english/subject.js";
import { sortOf, valuesIn } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { terms, words } from "../../../core/terms.js";

const BRIEF_FORMS: Form[] = ["person", "place", "count", "amount"];

/** Whether a question wants a figure, and these words hold none. */
export const lacksFigure = ({ sorts }: Analysis, text: string, sentence: string): boolean =>
  sorts.includes("number") && !holdsNumber(text) && !sorts.includes(sortOf(text, sentence));

/** Whether a question wants a name or a figure, and these words are none. */
export function isWrongSort(question: Analysis, text: string, sentence: string): boolean {
  const sort = sortOf(text, sentence);
  // In a sentence with no capitals, any word may be a name.
  const mayBeName = sort === "words" && !/\p{Lu}/u.test(sentence) && question.sorts.includes("name");
  return question.sorts.length > 0 && !question.sorts.includes(sort) && !mayBeName;
}

export function shapeOf(question: Analysis, text: string, sentence: string, start: number) {
  const { form, topic, sorts } = question;
  const [said, before, sort] = [terms(text), sentence.slice(0, start), sortOf(text, sentence)];
  const length = Math.log(1 + said.length);
  const { located, vague, time, greets } = analysePhrase(text, before);
  const clause = clausesUpTo(sentence, start)[0]?.text ?? "";
  const parts = clausesOf(text);
  const standing = question.tense === "present" && !question.several;
  const { passes, adds, ends } = cuesIn(clause);
  return {
    length,
    explains: form === "reason" ? length : 0,
    brief: BRIEF_FORMS.includes(form) || sorts.length > 0 ? length : 0,
    terse: standing && form !== "reason" ? length : 0,
    ofAssistantChat: question.subjects.every(isRole) ? length : 0,
    clausal: form !== "reason" && parts.some(({ fragment }) => !fragment),
    runsOn: parts.length > 1 && !question.several,
    named: sort === "name",
    strayFigure: sorts.length === 0 && sort !== "name" && sort !== "words",
    exactValue: valuesIn(sentence).some((value) => value.text === text),
    rightSort: sort === sorts[0],
    wrongSort: isWrongSort(question, text, sentence),
    located: form === "place" && located,
    pronoun: vague,
    time: form !== "amount" && time,
    covers: shareOf(topic, terms(sentence)),
    clauseCovers: shareOf(topic, terms(clause)),
    follows: shareOf(topic, terms(words(before).slice(-4).join(" "))),
    precedes: shareOf(
      topic,
      terms(
        words(sentence.slice(start + text.length))
          .slice(0, 3)
          .join(" "),
      ),
    ),
    echoes: shareOf(said, topic),
    passing: standing && (passes || adds),
    former: standing && sideAfter(before) === "former" && (ends || cuesIn(sentence).replaces),
    ofSpeaker: question.subjects.length > 0 && subjectAt(sentence, start)?.kind === "speaker",
    greets,
  };
}
