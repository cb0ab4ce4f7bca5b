/** Words that narrow which conversations are meant, and that no rule has read. */
import { overlaps } from "../../filter.js";
import { type Clock, FAR_FUTURE, FAR_PAST, questionTimes } from "../../time/resolve.js";
import { sentences } from "../sentences.js";
import { MARK, type Reference } from "./reference.js";
import { request } from "./topic.js";

const NARROWS = [
  "first|second|third|fourth|fifth|last(?! time)|final|earliest|longest|shortest|other(?= (?:day|week|chat|session|one))",
  "before|after|until|till|since|prior to|while|unless|when(?! we (?:talked|spoke|chatted|met|were (?:talking|chatting)))",
  "(?:beginning|start|end|middle|half|rest)(?= of)|(?:morning|afternoon|evening|night|weekday)s?(?<!good \\w+)|lunch(?:time)?",
  "(?<=\\bwe )(?:not|never)|(?:did|have)n['’]t we(?= (?:talk|discuss|cover|mention)\\w*(?: about)?(?: on| in)? §)",
].join("|");
const QUALIFIER = new RegExp(String.raw`\b(?:${NARROWS})\b[^,.;?!${MARK}]{0,40}`, "i");
const BESIDE_MARK = new RegExp(String.raw`\b(?:${NARROWS})\b(?: \w+)? ${MARK}|${MARK},? (?:${NARROWS})\b`, "i");

/** "In May after the 12th" is not May and all that came after. */
function narrowingTime({ times }: Reference): string | undefined {
  const isOpen = ({ from, to }: (typeof times)[number]) => from <= FAR_PAST || to >= FAR_FUTURE;
  const isInside = (time: (typeof times)[number]) =>
    times.some((other) => overlaps(time, other) && (other.from < time.from || other.to > time.to));
  return times.length > 1 ? (times.find(isOpen) ?? times.find(isInside))?.phrase : undefined;
}

/** What is left of a request for everything that was said, once its reference is taken out of it to give `rest`. */
export function unreadIn(reference: Reference, rest: string, clock: Clock): string | undefined {
  const naming = sentences(rest).flatMap(({ text }) => (text.includes(MARK) ? text : []));
  const asking = naming.length > 0 ? naming.join(" ") : request(rest);
  const time = questionTimes(asking, clock).find(({ phrase }) => !/^(?:today|recently|lately)$/i.test(phrase));
  return narrowingTime(reference) ?? QUALIFIER.exec(asking)?.[0].trim() ?? time?.phrase;
}

/** Where a topic is asked about, such words may be part of it, unless they touch the reference. */
export const qualifiesReference = (rest: string): boolean => BESIDE_MARK.test(rest);
