import type { DateTime } from "luxon";
import { toIso } from "../fields.js";
import type { TimeRange } from "../record.js";
import { timePhrase } from "./ranges.js";
import { scan } from "./scan.js";
import { FAR_FUTURE, FAR_PAST, type TimeSpan, type View, wallClock, zoned } from "./span.js";
import { isHabit, leanOf } from "./tense.js";

export { FAR_FUTURE, FAR_PAST };

/** When and where something is said. The zone is an IANA name or a fixed offset such as `"UTC+2"`. */
export interface Clock {
  now: string;
  timeZone: string;
}

export interface TimeMention extends TimeRange {
  /** Where `phrase` starts in the text. */
  index: number;
}

export const MAX_EVENT_TIMES = 16;
/** Repeats count towards this, so that a turn which says "today" on every line is soon done with. */
const MAX_PHRASES = 128;

/** Every time phrase holds one of these. Text with none costs one pass of this pattern. */
const CUE_WORDS = [
  /((mon|tues|wednes|thurs|fri|satur|sun|to|y|yester|holi|mid)?day|(to|mid|fort)?night|(after)?noon|morning|evening)s?/,
  /(week|weekend|month|year|quarter|decade|hour|minute|min|hr|wk|yr)s?|(spring|summer|winter|lunch)(s|time)?|autumn|fall/,
  /jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?|(nov|dec)(ember)?/,
  /mon|tues?|weds?|thu(rs?)?|fri|sat|sun|q[1-4]|ytd|ago|back|now|tomorrow|recently|lately|clock|[ap]m/,
  /christmas|xmas|easter|thanksgiving|halloween|valentines?|gras/,
  /first|second|third|[a-z]{2,7}(teen|tie)th|(four|fif|six|seven|eigh|nin|ten|eleven|twelf)th/,
];
const CUE_FIGURES = /\d{4}|\d[:/]\d|\d[-.]\w{1,3}[-.]\d|\d(st|nd|rd|th|s| ?[ap]\.?m)\b|['’]\d\d/;
const CUE = new RegExp(`\\b(${CUE_WORDS.map(({ source }) => source).join("|")})\\b|${CUE_FIGURES.source}`, "gi");

function settle(found: TimeSpan, { instant, now }: View): Omit<TimeRange, "phrase"> | undefined {
  const place = (time: DateTime) => {
    if (time.year <= 1) return FAR_PAST;
    if (time.year >= 9999) return FAR_FUTURE;
    if (found.absolute) return toIso(time);
    // On the night that the clocks go back, the wall clock alone cannot say which instant now is.
    return toIso(time.valueOf() === now.valueOf() ? instant : time.setZone(instant.zone, { keepLocalTime: true }));
  };
  if (!found.from.isValid || !found.to.isValid) return undefined;
  const [from, to] = [place(found.from), place(found.to)];
  return from < to ? { from, to, granularity: found.granularity, certain: found.certain } : undefined;
}

function* mentions(text: string, clock: Clock, asking: boolean): Generator<TimeMention> {
  let instant: DateTime | undefined;
  let phrases = 0;
  for (const hit of scan(text, CUE, timePhrase)) {
    if (!asking && ++phrases > MAX_PHRASES) return;
    if (isHabit(hit)) continue;
    instant ??= zoned(clock.now, clock.timeZone);
    const view = { instant, now: wallClock(instant), lean: leanOf(hit, asking), asking };
    const found = hit.value(view);
    const range = found && settle(found, view);
    if (range) yield { ...range, phrase: hit.phrase, index: hit.index };
  }
}

/** The times that a question asks about, in the order written. The past is preferred unless it is about the future. */
export const questionTimes = (text: string, clock: Clock): TimeMention[] => [...mentions(text, clock, true)];

/** The times of the events that a turn tells of, each once. `clock.now` is when the turn was said. */
export function eventTimes(text: string, clock: Clock): TimeMention[] {
  const found = new Map<string, TimeMention>();
  for (const mention of mentions(text, clock, false)) {
    const key = mention.from + mention.to;
    if (!found.has(key)) found.set(key, mention);
    if (found.size === MAX_EVENT_TIMES) break;
  }
  return [...found.values()];
}
