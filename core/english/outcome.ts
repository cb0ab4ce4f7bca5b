/** The words for what is not settled yet, and those for how it turned out. */
import { terms } from "../terms.js";
import { clausesUpTo } from "./clauses.js";
import { holdsNumber } from "./numbers.js";
import { anyOf } from "./pattern.js";
import type { Analysis } from "./question.js";

/** These make a figure no more than expected or hoped for. */
const ESTIMATE = anyOf(`quot(?:e|es|ed)|estimat\\w+|ballpark|forecast|expect(?:s|ed|ing)?|reckon\\w*|aim(?:s|ed|ing)?|
  goal|target|budget\\w*|ask(?:ed|ing) (?:for|price)|(?:an?|my|our) offer|listed (?:at|for)`);
const ASKS_LIMIT = anyOf("can|afford|limit|maximum|max|allow\\w*|set aside");
/** What leads up to a deed, and is not the deed. */
const PREPARING = anyOf(
  "(?:training|preparing|revising|practi[sc]ing|rehearsing) for|(?:plan|idea) is to|(?:got|was|were|been) offered",
);
/** People put an intention in the past once they have dropped it. */
const DROPPED = anyOf(`thought (?:of|about)(?= \\w+ing)|toyed with|considered(?= \\w+ing)|(?:plan|idea) was|
  (?:was|were) (?:going to|planning|thinking|considering|leaning)|(?:had|originally) planned`);
const CHOICE =
  anyOf(`decided|picked|chose|chosen|choice|going (?:to|with|for)|plan\\w*|leaning|thinking|will|\\w+['’]ll|
  settled on|went (?:with|for)|shortlisted`);
const OUTCOME =
  anyOf(`in the end|(?:ended|wound) up|after all|(?:went|gone) with(?! \\S+ to\\b)|went for(?! a (?:walk|run|swim|drink))|
  opted for|settled (?:on|for)|came (?:to|in at|out at)(?= \\S*\\d)|final|actual|paid|charged|invoice[ds]?|bill`);

export const tellsOutcome = (sentence: string): boolean => OUTCOME.test(sentence);

/** Whether a sentence tells of a choice, which can still be made otherwise. */
export const tellsOfChoice = (sentence: string): boolean => CHOICE.test(sentence);

/** Whether a sentence gives a value only as an estimate, an aim or a first thought, to a question that wants the real one. */
export function isTentative({ text: question, stances, tense }: Analysis, sentence: string, value: string): boolean {
  const start = sentence.indexOf(value);
  const [clause] = clausesUpTo(sentence, start);
  if (!clause) return false;
  const before = sentence.slice(clause.start, start);
  const asksOfPlans = stances.includes("plans");
  const leadsUp = (marker: RegExp) => {
    const [words] = marker.exec(before) ?? [];
    return words !== undefined && !terms(words).some((term) => terms(question).includes(term));
  };
  if (leadsUp(DROPPED)) return !asksOfPlans || tense === "present" || tense === "future";
  if (asksOfPlans || tellsOutcome(before)) return false;
  const asksOfEstimate = ESTIMATE.test(question) || ASKS_LIMIT.test(question);
  return leadsUp(PREPARING) || (holdsNumber(value) && ESTIMATE.test(clause.text) && !asksOfEstimate);
}
