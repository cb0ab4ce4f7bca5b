import type { DateTime } from "luxon";
import { toIso } from "../fields.js";
import type { TimeRange } from "../record.js";
import { type Choice, choose, daysAway, doubted } from "./choice.js";
import { timePhrase } from "./ranges.js";
import { type Hit, scan } from "./scan.js";
import { date, FAR_FUTURE, FAR_PAST, guess, type Reading, type TimeSpan, type View, wallClock, zoned } from "./span.js";
import { isPersonal, lacksYear, sentencesBetween, sharedYear, storyYear } from "./story.js";
import { isClockTime, isHabit, tenseOf } from "./tense.js";

export { FAR_FUTURE, FAR_PAST };

/** When and where something is said. The zone is an IANA name or a fixed offset such as `"UTC+2"`. */
export interface Clock {
  now: string;
  timeZone: string;
}

type Range = Omit<TimeRange, "phrase">;

export interface TimeMention extends TimeRange {
  /** Where `phrase` starts in the text. */
  index: number;
  /** The other time that may be meant, where neither the words nor their tense say which. It is never stored. */
  alternative?: Range;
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
/** A number that runs on into others, as in a row of a table, is no year. */
const CUE_FIGURES =
  /(?<!\d[,.]?)[12]\d{3}(?![,.]?\d)|\d[:/]\d|\d[-.]\w{1,3}[-.]\d|\d(st|nd|rd|th|s| ?[ap]\.?m)\b|['’]\d\d/;
const CUE = new RegExp(`\\b(${CUE_WORDS.map(({ source }) => source).join("|")})\\b|${CUE_FIGURES.source}`, "gi");

type Moment = Omit<View, "lean">;

function momentOf({ now, timeZone }: Clock, asking: boolean): Moment {
  const instant = zoned(now, timeZone);
  return { instant, now: wallClock(instant), asking };
}

function settle(found: TimeSpan, { instant, now }: Moment): Range | undefined {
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

/** A date this few days from now is taken to be of now, whatever year was mentioned before it. */
const RECENT = 30;

/** The time that a phrase means in its sentence. */
function interpret(hit: Hit<Reading>, moment: Moment): Choice | undefined {
  const tense = tenseOf(hit, moment.asking);
  const leaned = hit.value({ ...moment, lean: tense.lean });
  const other = leaned && hit.value({ ...moment, lean: tense.lean === "past" ? "future" : "past" });
  // "In two weeks" has no past reading, and with no verb it may be how long something took.
  if (!leaned || !other?.from.isValid) return leaned && tense.strength === "none" ? guess(leaned) : leaned;
  const chosen = choose(leaned, other, tense, moment.now, moment.asking);
  if (!lacksYear(hit)) return chosen;
  const inYear = (year?: number) => (year ? hit.value({ ...moment, lean: "future", pivot: date(year, 1) }) : undefined);
  const shared = inYear(sharedYear(hit));
  if (shared || moment.asking || (tense.lean === "future" && tense.strength !== "none")) return shared ?? chosen;
  const told = inYear(storyYear(hit));
  if (!told || +told.from === +chosen.from) return chosen;
  return isPersonal(hit) && daysAway(chosen, moment.now) < RECENT ? chosen : doubted(told, chosen);
}

interface Read {
  hit: Hit<Reading>;
  found?: Choice;
}

/** A time of day belongs to the day that its sentence names, or else to one that the sentence before named. */
function onNamedDay({ hit, found }: Read, all: readonly Read[], moment: Moment): Choice | undefined {
  if (!found || moment.asking || !isClockTime(hit)) return found;
  const days = all.filter((read) => read.found && !isClockTime(read.hit) && /day$/.test(read.found.granularity));
  const earlier = days.findLast((read) => read.hit.index < hit.index);
  const own = [earlier, days.find((read) => read.hit.index > hit.index)].find(
    (read) => read && sentencesBetween(read.hit, hit) === 0,
  );
  const day = (own ?? (earlier && sentencesBetween(earlier.hit, hit) <= 2 ? earlier : undefined))?.found;
  if (!day || day.to.diff(day.from).as("days") > 1) return found;
  // "I ran yesterday, and I'll swim at 5 pm" has moved on to another day.
  const { lean, strength } = tenseOf(hit, false);
  const hasMovedOn = lean === "future" ? day.to <= moment.now : day.from > moment.now;
  if (hasMovedOn && strength !== "none") return found;
  const timed = hit.value({ ...moment, lean: "future", pivot: day.from });
  if (!timed || +timed.from === +found.from) return timed;
  if (!own) return doubted(timed, found);
  return day.certain ? timed : guess(timed);
}

/** "Millions of years ago" is not "years ago". */
const OF_AGES = /\b(?:tens|dozens|hundreds|thousands|[mb]illions) of $/i;

function mentions(text: string, clock: Clock, asking: boolean): TimeMention[] {
  const hits: Hit<Reading>[] = [];
  for (const hit of scan(text, CUE, timePhrase)) if (hits.push(hit) === MAX_PHRASES && !asking) break;
  if (hits.length === 0) return [];
  const moment = momentOf(clock, asking);
  const all = hits
    .filter((hit) => !isHabit(hit) && !OF_AGES.test(text.slice(Math.max(0, hit.index - 20), hit.index)))
    .map((hit) => ({ hit, found: interpret(hit, moment) }));
  return all.flatMap((read) => {
    const found = onNamedDay(read, all, moment);
    const range = found && settle(found, moment);
    if (!range) return [];
    const alternative = found.alternative && settle(found.alternative, moment);
    return { ...range, phrase: read.hit.phrase, index: read.hit.index, ...(alternative && { alternative }) };
  });
}

/** Whether a phrase gives a time of day and no day, as "after 7 PM" does. */
export const isTimeOfDay = (phrase: string): boolean => [...scan(`at ${phrase}`, CUE, timePhrase)].some(isClockTime);

/** What a phrase can mean on its own: the occurrence before now, and the one after. */
export function readingsOf(phrase: string, clock: Clock): Range[] {
  const moment = momentOf(clock, false);
  const hits = ["in", "on", "at", "have"].flatMap((lead) => [...scan(`${lead} ${phrase}`, CUE, timePhrase)]);
  return hits.flatMap(({ value }) =>
    (["past", "future"] as const).flatMap((lean) => {
      const found = value({ ...moment, lean });
      return (found && settle(found, moment)) ?? [];
    }),
  );
}

/** The times that a question asks about, in the order written. The past is preferred unless it is about the future. */
export const questionTimes = (text: string, clock: Clock): TimeMention[] => mentions(text, clock, true);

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
