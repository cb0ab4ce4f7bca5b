/** What a question leaves out of the conversations that it names: "in May, except on the 12th". */
import { toIso } from "../../fields.js";
import { overlaps } from "../../filter.js";
import type { TimeRange } from "../../record.js";
import { DAY_MS } from "../../time/day.js";
import { EVERY_WEEK, isBareWeekday, isRelative, readDate, recurringWeekdays } from "../../time/phrases.js";
import { type Clock, FAR_FUTURE } from "../../time/resolve.js";
import { type SessionMention, sessionMentions } from "../../time/sessions.js";

export interface Excluded {
  times: TimeRange[];
  sessions: SessionMention[];
  weekdays: ReturnType<typeof recurringWeekdays>;
}

const EXCEPTS = [
  "except(?:ing)?(?: for)?|with the exception of|(?:apart|aside) from|other than|besides|barring|minus|without",
  "exclud(?:e|ing)|ignor(?:e|ing)|skip(?:ping)?|omit(?:ting)?|leav(?:e|ing) out|not (?:counting|including)",
  String.raw`(?:but|though|just) not|(?<=, )not(?!.*\bbut\b)`,
].join("|");
/** A comma goes on with a list of days ("the 4th, 12th and 20th"), and otherwise ends the exception. */
const OBJECT = String.raw`(?:(?! (?:what|which|who|did|can|could|please)\b)[^,.;?!()]|,(?= (?:the |and )?\d| \w+days?\b))+`;
const EXCEPTION = new RegExp(String.raw`\(?(?:\bbut )?\b(?:${EXCEPTS}) (${OBJECT})\)?`, "i");

/** The words that make an exception, and what they except. */
export function exceptionIn(question: string): { phrase: string; object: string } | undefined {
  const [phrase, object] = EXCEPTION.exec(question) ?? [];
  return phrase && object ? { phrase, object: object.trim() } : undefined;
}

const FILLER =
  /^(?:(?:what we (?:said|discussed|talked about)|anything|on|in|from|during|at|over) )+|['’]s(?: \w+)?$/gi;

/** A time that is counted within a period: in May, "the 12th" is 12 May whenever it is asked. */
function timeWithin(words: string, period: TimeRange | undefined, clock: Clock): TimeRange | undefined {
  const plain = readDate(words, clock);
  if (!period || (plain && isRelative(plain) && !/^the\b/i.test(words))) return plain;
  const atEnd = { ...clock, now: period.to < FAR_FUTURE ? toIso(Date.parse(period.to) - 1) : clock.now };
  const readings = [readDate(`${words} of ${period.phrase}`, clock), plain, readDate(words, atEnd)];
  return readings.find((reading) => reading && overlaps(reading, period)) ?? plain;
}

const WEEK_MS = 7 * DAY_MS;

function readItem(item: string, period: TimeRange | undefined, clock: Clock): Partial<Excluded> | undefined {
  const words = item.replace(FILLER, "").replace(/^(?=\d+(?:st|nd|rd|th)$)/, "the ");
  if (/^(?:the )?$/i.test(words.replace(EVERY_WEEK, "")))
    return words ? { weekdays: recurringWeekdays(words) } : undefined;
  // Among sessions, "the second" is one of them.
  const time = !period && /^the (?:first|second|third)$/i.test(words) ? undefined : timeWithin(words, period, clock);
  // A month has several Tuesdays, and the words do not say which.
  const isLong = period && Date.parse(period.to) - Date.parse(period.from) > WEEK_MS + DAY_MS;
  if (time) return isLong && isBareWeekday(time) ? undefined : { times: [time] };
  const named = words.replace(/ ones?$|(?<=\b(?:first|second|third|last))$/i, " chat").replace(/^the\b/i, "our");
  const sessions = sessionMentions(named);
  return sessions[0]?.phrase === named ? { sessions } : undefined;
}

/** The times and sessions that an exception names, if it names nothing else. `period` is what they are taken from. */
export function readExcluded(object: string, period: TimeRange | undefined, clock: Clock): Excluded | undefined {
  const whole = readItem(object, period, clock);
  // Read as one, "4 and 12 May" would take in the days between.
  const isList = /,| (?:and|or) /.test(object) && !/^between\b/i.test(object) && !whole?.sessions;
  const parts = object.split(/,? (?:and|or) |, /);
  const [, month] = /^(?:the )?\d\d?(?:st|nd|rd|th)? (\D.*)$/.exec(parts.at(-1) ?? "") ?? [];
  const spelled = (item: string) =>
    month && /^(?:on )?(?:the )?\d\d?(?:st|nd|rd|th)?$/.test(item) ? `${item} ${month}` : item;
  const listed = isList ? parts.map((item) => readItem(spelled(item), period, clock)) : [undefined];
  const items = listed.includes(undefined) ? [whole] : listed;
  if (items.includes(undefined)) return undefined;
  return {
    times: items.flatMap((item) => item?.times ?? []),
    sessions: items.flatMap((item) => item?.sessions ?? []),
    weekdays: items.flatMap((item) => item?.weekdays ?? []),
  };
}
