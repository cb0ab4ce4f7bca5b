const DAY_MS = 86_400_000;
const BUDDHIST_OFFSET = 543;

/** Calendars that phones count in. The years in which people have had phones tell them from one another and from ours. */
const CALENDARS = [
  { calendar: "persian", from: 1380, to: 1424, firstDay: Date.UTC(622, 2, 21), yearDays: 365.2422 },
  { calendar: "islamic-umalqura", from: 1425, to: 1500, firstDay: Date.UTC(622, 6, 19), yearDays: 354.367 },
];
const formats = new Map<string, Intl.DateTimeFormat>();

/** A Thai year such as 2569 as 2026, and any other year as it is. The months and days are ours. */
export const commonEraYear = (year: number): number => (year >= 2500 && year < 2650 ? year - BUDDHIST_OFFSET : year);

/** The ISO day of a Persian or Hijri date, `null` if there is no such day, and `undefined` for any other year. */
export function fromOtherCalendar(year: number, month: number, day: number): string | null | undefined {
  const known = CALENDARS.find(({ from, to }) => year >= from && year <= to);
  if (!known) return undefined;
  const { calendar, firstDay, yearDays } = known;
  const format = formats.get(calendar) ?? new Intl.DateTimeFormat("en-US", { calendar, timeZone: "UTC" });
  formats.set(calendar, format);
  // `Intl` only writes other calendars, so the days around an estimate are tried.
  const estimate = firstDay + Math.round((year - 1 + (month - 1) / 12) * yearDays + day - 1) * DAY_MS;
  for (let shift = -6; shift <= 6; shift++) {
    const date = new Date(estimate + shift * DAY_MS);
    if (format.format(date).match(/\d+/g)?.join() === [month, day, year].join()) return date.toISOString().slice(0, 10);
  }
  return null;
}
