/** The ways in which a question confines itself to a stretch of time without naming its dates. */
import { terms } from "../terms.js";
import { lexicon, longest, optional, rule, words } from "./grammar.js";
import { amount } from "./numbers.js";
import { scan } from "./scan.js";
import { isPastVerb } from "./verbs.js";

type Days = [from: number | null, to: number | null];

const unit = lexicon({
  "day|days|night|morning|evening": 1,
  "week|weeks|weekend": 7,
  "month|months": 30,
  "year|years": 365,
});
const side = lexicon({ "after|following": 1, before: -1 });
const towards = (sign: number, near: number, far: number | null): Days =>
  sign > 0 ? [near, far] : [far === null ? null : -far, -near || 0];

const offset = longest<Days>(
  // "The week after" is the next seven days to some, and the next calendar week to others.
  rule(["in|on|during? the", unit, side], (days, sign) => towards(sign, 1, 2 * days - 1)),
  rule(["in|during the days|weeks", side], (sign) => towards(sign, 0, 30)),
  rule([amount, unit, side], ({ least, most }, days, sign) =>
    towards(sign, Math.ceil((least - 0.5) * days + 0.25), Math.floor((most + 0.5) * days - 0.25)),
  ),
  rule([optional(lexicon({ "just|right|soon|shortly": 14 })), side], (far, sign) => towards(sign, 0, far ?? null)),
  rule(["in|on|during? the same?", unit, words("of|as|that")], (days) => [1 - days, days - 1]),
  rule(["around|at the same? time of|as|that?"], () => [-14, 14]),
);
const CUE = /\b(?:after|following|before|days?|night|morning|evening|week|weekend|month|year|time)\b/gi;

/** "The week after the move", "two days before she left", "around the time of the wedding": the event, and the days from it. */
export function anchorIn(question: string) {
  for (const { value, phrase, index } of scan(question, CUE, offset)) {
    const tail = /^ [^,.;?!]+/.exec(question.slice(index + phrase.length))?.[0] ?? "";
    const event = tail.replace(/ (?:what|who|where|which|how|why|did)\b.*/i, "");
    const idiom = /\b(?:look(?:s|ed|ing)?|named|takes?|the|what|which) $/i.test(question.slice(0, index));
    if (idiom || /^ the (?:day|week|month|year)$/i.test(event) || terms(event).length === 0) continue;
    return { event: event.trim(), phrase: phrase + event, fromDays: value[0], toDays: value[1] };
  }
  return undefined;
}

/** Whether an anchor's event is one that took place: "she moved", and in a question about the past "the move" or "moving". */
export function isPastEvent(event: string, question: string): boolean {
  const hasPastVerb = (text: string) => (text.toLowerCase().match(/[a-z]+/g) ?? []).some(isPastVerb);
  const isNamed = /^(?:the|my|his|her|our|their|\w+['’]s|\w+ing) /i.test(`${event} `);
  return hasPastVerb(event) || (isNamed && hasPastVerb(question.replace(event, "")));
}

const HINTS =
  /\b(?:during|while|since|until|throughout|back when|at the time|over the|term|semester|holidays?|season)\b/i;

/** Whether words may set a window in a way that only a model can read: "during Ramadan", "while I was at college". */
export const hintsAtWindow = (question: string): boolean => HINTS.test(question);

/** In "since I moved in May", the date is that of the move, and only one end of the window. `lead` is the text before it. */
export const datesAClause = (lead: string): boolean =>
  /\b(?:since|before|after|until) (?:I|we|he|she|they|\w+ing)\b[^,.?!]*$/i.test(lead);

/** What was so "as of May" or "by May" may have been told at any time before. */
export const isDeadline = (lead: string): boolean => /\b(?:as of|by) (?:\w+ )?$/i.test(lead);
