/** What a sentence says has changed: "the standup", in "We moved the standup to ten". */
import { terms } from "../terms.js";
import { clausesUpTo } from "./clauses.js";
import { isAspect } from "./frames.js";
import { anyOf, source } from "./pattern.js";

const CHANGED =
  source(`moved|switched|changed|shifted|(?:up|down)graded|migrated|rescheduled|rebooked|postponed|pushed|bumped|raised|
  upped|lowered|cut|increased|decreased|reduced|doubled|halved|extended|updated|revised|set|dropped|rose|risen|fell|slipped|went|gone|put|putting|raising`);
const THING = String.raw`(?<thing>(?:[\p{L}\p{N}'’-]+ ){1,4}?)`;
const OBJECT = new RegExp(String.raw`\b(?:${CHANGED}) ${THING}(?:(?:up|down|back|forward) )?(?:from|to|until)\b`, "iu");
const SUBJECT = new RegExp(String.raw`^\W*${THING}(?:is|are|was|were|has|have|got|now|just|costs?|${CHANGED})\b`, "iu");
/** Somebody who wants, says or does something is not the thing that changes. */
const STATES_VALUE = anyOf(
  `is|are|was|were|has|have|been|got|now|just|actually|finally|costs?|${CHANGED}|up|down|back|forward|
  to|at|on|in|about|only|an?|the`,
  "gi",
);
const NO_THING = new Set(
  terms("new current latest ok okay well actually sorry update finally today everything things one"),
);

/**
 * The words for the thing that a sentence gives a value to, where it plainly gives it to one. There are none where that
 * is a pronoun, or only an aspect such as "the price". `start` is where the value stands.
 */
export function changedThing(sentence: string, start: number): string[] {
  const [clause] = clausesUpTo(sentence, start);
  const before = sentence.slice(clause?.start ?? 0, start);
  const subject = SUBJECT.exec(before);
  const rest = before.slice(before.indexOf(subject?.groups?.thing ?? "") + (subject?.groups?.thing?.length ?? 0));
  const thing =
    OBJECT.exec(before)?.groups?.thing ??
    (rest.replace(STATES_VALUE, "").trim() === "" ? subject?.groups?.thing : undefined);
  const telling = thing?.split(" ").filter((word) => terms(word).some((term) => !NO_THING.has(term))) ?? [];
  return telling.every(isAspect) ? [] : telling;
}

const CHANGES_IT = new RegExp(String.raw`\b(?:${CHANGED}) (?:it|that) (?:\w+ )?to\b`, "i");

/** Whether a sentence changes whatever was just spoken of: "Moved it to Sunday". */
export const changesIt = (sentence: string): boolean => CHANGES_IT.test(sentence);

const CARRIES = /\b(?:moved|took|taken|sent|brought|transferred|enrolled) $/i;
const GIVES_WAY =
  anyOf(`replaced|succeeded|renamed|rebranded|became|becomes|handed|hands|(?:took|taken|takes) over|acquired|merged|is now|now|out|
  left|gone|swapped|traded|should|meant|typo`);

/** Whether a sentence goes on to tell something of a name, rather than of what took its place: "Priya moved to Berlin". */
export function tellsMoreOf(name: string, sentence: string, start: number): boolean {
  const [clause] = clausesUpTo(sentence, start);
  const before = sentence.slice(clause?.start ?? 0, start).trimStart();
  const place = before.toLowerCase().indexOf(name.toLowerCase());
  const isTopic = place === 0 || (place > 0 && CARRIES.test(before.slice(0, place)));
  return isTopic && !GIVES_WAY.test(clause?.text ?? "");
}
