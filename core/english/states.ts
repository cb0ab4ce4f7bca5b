/** Questions about what held at a time, as opposed to what happened then. */

const STATE_VERB = String.raw`live|work(?! (?:on|out|through|up)\b)|own|weigh|earn|rent|belong|study|teach|prefer|drive(?! (?:to|from|home|back)\b)`;
const STATE_PARTICIPLE = String.raw`living|working(?! (?:on|out|through|up)\b)|studying|teaching|renting|dating|earning|paying|driving(?! to\b)|using|employed|based|married to|engaged to|enrolled|subscribed|in charge`;
/** What one has until it is replaced. */
const HOLDING =
  "job|title|role|position|employer|company|boss|manager|team|salary|wage|rent|address|home|flat|apartment|landlord|landlady|flatmate|roommate|partner|husband|wife|girlfriend|boyfriend|doctor|dentist|therapist|teacher|coach|school|car|phone|number|email|laptop|bank|provider|insurer|weight|dose|dosage|medication|diet|budget|subscription|favou?rite";

const SURELY = new RegExp(
  [
    String.raw`\bdid (?:[\w'’]+ ){1,3}(?:${STATE_VERB})\b`,
    String.raw`\b(?:was|were) (?:[\w'’]+ ){0,3}(?:${STATE_PARTICIPLE})\b`,
    String.raw`\b(?:was|were) (?:my|our|his|her|their|your|the|\w+['’]s) (?:\w+ )?(?:${HOLDING})\b(?!['’]s| \w+ing\b)`,
    String.raw`^(?:what|which) (?:\w+ )?(?:${HOLDING}) (?:did (?:[\w'’]+ ){1,2}(?:have|use|hold|take)|(?:was|were) (?:\w+ ){1,2}(?:on|taking|at|with|in))\b`,
    String.raw`^who (?:lived|worked|owned|managed)\b`,
  ].join("|"),
  "i",
);
const PERHAPS =
  /\b(?:was|were)\b(?! (?:\w+ ){0,2}(?:doing|\w+ed)\b)|\bdid (?:[\w'’]+ ){1,2}(?:have|use|like|pay)\b(?! to\b)/i;

/** How surely a question asks of a state, which may have begun, and been told, long before the time that it names. */
export type Lasting = "surely" | "perhaps" | "no";

export function lastingOf(question: string): Lasting {
  if (SURELY.test(question.replace(/^[^,]{1,60}, /, ""))) return "surely";
  return PERHAPS.test(question) ? "perhaps" : "no";
}

const SPOKEN_OF_SELF = /^(?:I|we|you|they)$/i;

/** A question as it would have been put at the time: "Where did Ana live?" becomes "Where does Ana live?". */
export const inPresentTense = (question: string): string =>
  question.replace(/\b(did|was|were) (\S+)/i, (_, verb: string, subject: string) => {
    const own = SPOKEN_OF_SELF.test(subject);
    const present = { did: own ? "do" : "does", was: own ? "am" : "is", were: "are" }[verb.toLowerCase()];
    return `${present} ${subject}`;
  });
