import { clausesUpTo } from "../../../core/english/clauses.js";
import { isAssistant } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import { cuesIn, feelingIn, sideAfter, withoutFeeling } from "../../../core/english/revision.js";
import { holdsDenial, stanceOn } from "../../../core/english/stance.js";
import { terms } from "../../../core/terms.js";
import { type Claim, FAULTS, faultIn, focusOf, isBesideThePoint } from "../support/fault.js";
import { isLater } from "../support/later.js";
import { ending } from "./change.js";
import { cite, type Finding, quoted, type Reading, withEarlier } from "./reading.js";
import { laterSentences } from "./sequels.js";
import { claimOf, type Support } from "./support.js";

const UNSETTLED = "A plain yes or no. This is the closest that memory comes.";
const REWORDED = "Whether this means yes. It does not use all of the question's words.";
/** How far under the best score a sentence may be, and still settle the question. */
const MARGIN = 4;

/** "Do I like sushi?" is about sushi, whichever word for liking or hating is used of it. */
const matterOf = ({ topic, text }: Analysis) =>
  topic.filter((term) => terms(withoutFeeling(text)).includes(term) && term !== "still");

/** What a sentence says to the question, if it speaks of the whole of its matter as a fact. */
function verdictOf(question: Analysis, claim: Claim, { records }: Reading): boolean | undefined {
  const [matter, said] = [matterOf(question), terms(claim.quote)];
  const missing = matter.filter((term) => !said.includes(term));
  const focus = focusOf({ topic: matter }, claim.quote);
  // The verb may be put another way, but the thing that the question ends on may not.
  const lacksThing = missing.includes(matter.at(-1) ?? "") && matter.length - missing.length < 2;
  if (!focus || lacksThing || missing.length > matter.length / 2) return undefined;
  const fault = faultIn(question, claim, records);
  if (fault && (fault !== "near thing" || missing.includes(matter.at(-1) ?? ""))) return undefined;
  const clause = clausesUpTo(claim.quote, focus.start)[0]?.text ?? "";
  const { ends, replaces } = cuesIn(clause);
  const left = replaces && sideAfter(claim.quote.slice(0, focus.start)) === "former";
  const over = (ends || left) && question.tense !== "past" && !cuesIn(question.text).ends;
  const denied = stanceOn(claim.quote, focus.start, focus.end).stance === "denies";
  const [asked, felt] = [feelingIn(question.text), feelingIn(claim.quote)];
  if (asked !== 0)
    return felt === 0 && !over ? undefined : asked === felt ? !denied && !over : denied ? undefined : false;
  if (denied || over) return false;
  // To have signed up for a race is not to have run it.
  const lacksDeed = question.tense !== "present" && missing.includes(matter[0] ?? "");
  return lacksDeed || missing.includes(matter.at(-1) ?? "") ? undefined : true;
}

/** Yes or no, with the latest sentence that settles it. */
export function readYesNo(question: Analysis, supports: readonly Support[], reading: Reading): Finding | undefined {
  const [best] = supports;
  if (!best) return undefined;
  if (question.speculative) return quoted(claimOf(best));
  const near = supports.filter(
    ({ score, record }) => score >= best.score - MARGIN && (record === best.record || !isAssistant(record.speaker)),
  );
  const claims = near.map(claimOf);
  const closest = claimOf(best);
  const first = claims.find((claim) => verdictOf(question, claim, reading) !== undefined);
  if (!first || holdsDenial(question.text)) {
    const fault = faultIn(question, closest, reading.records);
    return isBesideThePoint(fault) ? undefined : quoted(closest, fault ? FAULTS[fault] : UNSETTLED);
  }
  const later = laterSentences(first, reading.records).filter(
    ({ record }) => record.speaker === first.record.speaker || question.subjects.length === 0,
  );
  const last = later.findLast((claim) => verdictOf(question, claim, reading) !== undefined) ?? first;
  const ended = question.tense === "past" ? undefined : ending(question, last, matterOf(question).slice(-1), reading);
  const verdict = !ended && verdictOf(question, last, reading);
  const settling = ended ?? last;
  const statesAll = ({ quote }: Claim) => matterOf(question).every((term) => terms(quote).includes(term));
  const reversed = isLater(settling.record, first.record) && verdict !== verdictOf(question, first, reading);
  // What has happened cannot change, so two accounts of it conflict, unless the second says that it corrects the first.
  const conflict =
    reversed &&
    statesAll(first) &&
    ["past", "perfect"].includes(question.tense) &&
    !verdict &&
    !cuesIn(settling.quote).corrects;
  if (conflict) {
    return {
      ...withEarlier(settling.quote, first.quote),
      citations: cite([settling, first]),
      gaps: ["Which is right. Both were said."],
      signals: { sentence: true },
    };
  }
  const guessed = verdict && !statesAll(settling);
  return {
    answer: `${verdict ? "Yes" : "No"}: ${settling.quote}`,
    citations: cite(reversed ? [settling, first] : [settling]),
    gaps: guessed ? [REWORDED] : [],
    signals: { verdict: true, guessed },
  };
}
