import { z } from "zod";
import { readsAsEnglish } from "../../core/english/language.js";
import { isRole } from "../../core/english/people.js";
import { type Analysis, analyse, wordingOf } from "../../core/english/question.js";
import { asQuestion } from "../../core/english/rephrase.js";
import { sentences } from "../../core/english/sentences.js";
import { chronologically, type MemoryRecord, speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { formatInstant, formatWithDoubt } from "../../core/time/format.js";
import { type Clock, eventTimes } from "../../core/time/resolve.js";

/** A turn just before the question. */
export const Line = z.object({ speaker: z.string().optional(), text: z.string() });
export type Line = z.infer<typeof Line>;

/** The question and its circumstances: the start of every controller judgment's input. */
export const Asked = z.object({
  question: z.string(),
  history: z.array(Line),
  clock: z.object({ now: z.string(), timeZone: z.string() }),
});
export type Asked = z.infer<typeof Asked>;

/** Records were validated as they left the backend. */
export const Records = z.custom<MemoryRecord[]>(Array.isArray);

export const showAsked = ({ question, history, clock }: Asked) => ({
  now: formatInstant(clock.now, clock.timeZone),
  history,
  question,
});

/** The clock against which a record's own time words are read. */
export const clockOf = ({ at, timeZone }: MemoryRecord, asked: Clock): Clock | undefined =>
  at === undefined ? undefined : { now: at, timeZone: timeZone ?? asked.timeZone };

/** A record as a chat model sees it, with its relative dates worked out by code. */
function showRecord(record: MemoryRecord, asked: Clock) {
  const { id, kind, speaker, status, text } = record;
  const clock = clockOf(record, asked);
  const dates = clock
    ? eventTimes(text, clock).map((time) => [time.phrase, formatWithDoubt(time, clock.timeZone)])
    : [];
  return {
    id,
    kind: kind === "turn" ? undefined : kind,
    status: status === "active" ? undefined : status,
    speaker,
    said: clock && formatInstant(clock.now, clock.timeZone),
    text,
    dates: dates.length > 0 ? Object.fromEntries(dates) : undefined,
  };
}

/** In the order spoken, so that a reply follows its question and a change follows what it changed. */
export const showRecords = (records: readonly MemoryRecord[], clock: Clock) =>
  records.toSorted(chronologically).map((record) => showRecord(record, clock));

/** A question with more content words than this stands alone, whatever pronouns it has. */
const SELF_SUFFICIENT = 4;
const BORROWED = { sentences: 3, charactersEach: 300 };

/** The text to search with: the question and, if it leans on what came before, the last things said. */
export function searchText(question: string, history: readonly Line[]): string {
  const content = terms(question).length;
  if (content > (wordingOf(question).pointsBack ? SELF_SUFFICIENT : 0)) return question;
  const said = history.flatMap(({ text }) => sentences(text)).filter(({ text }) => terms(text).length > 0);
  return [question, ...said.slice(-BORROWED.sentences).map(({ text }) => text.slice(0, BORROWED.charactersEach))].join(
    " ",
  );
}

/** Records whose language shows whether some keywords are English. */
const LANGUAGE_SAMPLE = 5;

/** The question as a whole one, taken apart with the speakers of these records in mind. */
export function analyseAsked({ question, history, clock }: Asked, records: readonly MemoryRecord[]): Analysis {
  const speakers = speakersOf(records);
  const sample = records.slice(0, LANGUAGE_SAMPLE).map(({ text }) => text);
  const english = readsAsEnglish([question, ...sample].join(" "));
  const text = english ? asQuestion(question, { personal: speakers.every(isRole) }) : question;
  return analyse(text, clock, speakers, searchText(text, history));
}
