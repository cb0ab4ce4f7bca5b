import fc from "fast-check";
import { DateTime } from "luxon";
import { afterEach, describe, expect, it, vi } from "vitest";
import { dayOf, formatRange, formatWithDoubt } from "./format.js";
import { eventTimes, FAR_FUTURE, FAR_PAST, MAX_EVENT_TIMES, questionTimes } from "./resolve.js";

/** Wednesday 12 July 2023, 15:00 in Lisbon. */
const clock = { now: "2023-07-12T14:00:00.000Z", timeZone: "Europe/Lisbon" };

const read = (resolve, text, at = clock) =>
  resolve(text, at)
    .map((range) => formatRange(range, at.timeZone))
    .join("; ");

/** Rows of "words => reading". A row without an arrow names no time. */
const table = (rows) =>
  rows
    .trim()
    .split("\n")
    .map((row) => [...row.trim().split(" => "), ""].slice(0, 2));

describe("questions", () => {
  it.each(
    table(`
      on 8 May => 8 May 2023
      on December 5 => 5 December 2022
      Dec. 5th, 2021 => 5 December 2021
      May eighth => 8 May 2023
      on may 8 => 8 May 2023
      the twenty-first of June => 21 June 2023
      Monday, May 8, 2023 => 8 May 2023
      May 8 last year => 8 May 2022
      on the 5th => 5 July 2023
      on the 31st => 31 May 2023
      the 5th of last month => 5 June 2023
      Friday the 7th => 7 July 2023
      29 February => 29 February 2020
      2023-05-08 => 8 May 2023
      2023/05/08 => 8 May 2023
      in 2023-05 => May 2023
      25/12/2022 => 25 December 2022
      8.5.2023 => 8 May 2023
      8-May-2023 => 8 May 2023
      on 03/04 => around 4 March 2023
      on 6/25 => 25 June 2023
      2023-05-08T10:30:00Z => 8 May 2023, 11:30
      today => 12 July 2023
      yesterday's lunch => 11 July 2023
      the day before yesterday => 10 July 2023
      on Friday => 7 July 2023
      on Wednesday => around 5 July 2023
      last Wednesday => 5 July 2023
      this past Monday => 10 July 2023
      last Sat => 8 July 2023
      Tuesday of last week => 4 July 2023
      two Fridays ago => 30 June 2023
      the Friday before last => 30 June 2023
      What will I do on Friday? => 14 July 2023
      What am I doing this weekend? => the weekend of 15–16 July 2023
      What did I say on Friday that I will do? => 7 July 2023
      over the weekend => the weekend of 8–9 July 2023
      two weekends ago => the weekend of 1–2 July 2023
      this morning => the morning of 12 July 2023
      earlier this morning => the morning of 12 July 2023
      last night => the night of 11 July 2023
      Friday evening => the evening of 7 July 2023
      the afternoon of 3 June => the afternoon of 3 June 2023
      yesterday at 3:30pm => 11 July 2023, 15:30
      at 9 a.m. on Monday => 10 July 2023, 09:00
      last night at 11 => 11 July 2023, 23:00
      at 5pm => 11 July 2023, 17:00
      yesterday between 2 and 4 pm => 11 July 2023, 14:00 to 16:00
      between 2 and 4 pm on Monday => 10 July 2023, 14:00 to 16:00
      last week => the week of 3 July 2023
      the week before last => the week of 26 June 2023
      the week before 9 June => the week of 2 June 2023
      last weekend before April 10, 2023 => the weekend of 8–9 April 2023
      the last Friday before 1 June => 26 May 2023
      the week of June 7 => the week of 5 June 2023
      first week of May => the week of 1 May 2023
      the last week of August 2022 => the week of 25 August 2022
      the first weekend of June => the weekend of 3–4 June 2023
      the last Friday of June => 30 June 2023
      the Sunday before 25 May => 21 May 2023
      two days after Christmas => 27 December 2022
      last month => June 2023
      in September => September 2022
      in the month of May => May 2023
      last July => July 2022
      March 2021 => March 2021
      early June => around 1–10 June 2023
      mid-May => around 11–21 May 2023
      late 2022 => around September to December 2022
      the end of last month => around 21–30 June 2023
      the first half of 2022 => January to June 2022
      in Q1 => Q1 2023
      the third quarter of 2022 => Q3 2022
      last quarter => Q2 2023
      last summer => summer 2022
      in the spring => spring 2023
      last winter => winter 2022–23
      the fall of 2021 => autumn 2021
      in 2022 => 2022
      in the 1990s => 1990 to 1999
      at Easter => 9 April 2023
      Easter 2024 => 31 March 2024
      Easter 2038 => 25 April 2038
      Good Friday 2019 => 19 April 2019
      on Thanksgiving => 24 November 2022
      on Memorial Day => 29 May 2023
      over Memorial Day weekend => 27–29 May 2023
      on New Year’s Eve => 31 December 2022
      3 days ago => 9 July 2023
      one hundred and twenty-one days ago => 13 March 2023
      a fortnight ago => the week of 26 June 2023
      a couple of days ago => around 9–10 July 2023
      a few months back => around February to May 2023
      about two years ago => around 2021
      a year and a half ago => around January 2022
      a year ago today => 12 July 2022
      two hours ago => 12 July 2023, 12:30 to 13:30
      over the last 3 days => 9–12 July 2023
      in the past week => 5–12 July 2023
      in the last 2 hours => 12 July 2023, 13:00 to 15:00
      earlier this year => January to July 2023
      since March => March to July 2023
      since 2019 => 2019 to 2023
      before Christmas => before 25 December 2022
      until 3 May => before 4 May 2023
      after June 9 => from 10 June 2023 on
      May 8th through June 9th => 8 May to 9 June 2023
      3 to 5 May => 3–5 May 2023
      May 3-5, 2021 => 3–5 May 2021
      between 28 December and 3 January => 28 December 2022 to 3 January 2023
      between May and June 2021 => May to June 2021
      from April to June => April to June 2023
      from Monday to Friday => 10–14 July 2023
      between 2019 and 2021 => 2019 to 2021
      on December 1,2021 => 1 December 2021
      in January and March => January 2023; March 2023
      May-June 2021 => May to June 2021
      on 3 and 4 May => 3–4 May 2023
      from 5/20 to 6/25 => 20 May to 25 June 2023
      my notes from October => October 2022
      earlier in the afternoon => the afternoon of 12 July 2023
      What have I been up to today? => 12 July 2023
      Will you recap Friday? => 7 July 2023
      What is the painting I showed in September? => September 2022
      between the 3rd and the 7th of June => 3–7 June 2023
      from Monday to 7 June => 5–7 June 2023
      between 1 July and 20 July => 1–20 July 2023
      between 2 and 5 days ago => around 7–10 July 2023
      less than a week ago => 5–12 July 2023
      more than two years ago => before around 2022
      1,000 days ago => 15 October 2020
      half an hour ago => around 12 July 2023, 14:25 to 14:35
      a week ago Friday => 7 July 2023
      a week from Friday => 21 July 2023
      two summers ago => summer 2021
      the past two weekends => 1–9 July 2023
      year to date => 1 January to 12 July 2023
      2023 Q1 => Q1 2023
      on Halloween night => the night of 31 October 2022
      in the morning on May 8 => the morning of 8 May 2023
      yesterday after 3pm => 11 July 2023, 15:00 to 12 July 2023, 00:00
      yesterday afternoon at half past three => 11 July 2023, 15:30
      on 3 May or on 9 June => 3 May 2023; 9 June 2023
    `),
  )("%s", (text, expected) => expect(read(questionTimes, text)).toBe(expected));

  it("ends open ranges at now or at a fixed far end", () => {
    expect(questionTimes("earlier today", clock)).toMatchObject([{ from: "2023-07-11T23:00:00.000Z", to: clock.now }]);
    expect(questionTimes("before 2020", clock)).toMatchObject([{ from: FAR_PAST }]);
    expect(questionTimes("after 2020", clock)).toMatchObject([{ to: FAR_FUTURE }]);
  });

  it("names a bad clock", () => {
    expect(() => questionTimes("today", { ...clock, timeZone: "Mars/Olympus" })).toThrow(/not a time zone/);
    expect(() => questionTimes("today", { ...clock, now: "soon" })).toThrow(/not a time\./);
  });
});

describe("turns", () => {
  it.each(
    table(`
      I went climbing on Friday. => 7 July 2023
      I'm going climbing on Friday. => 14 July 2023
      The exam is on Friday. => 14 July 2023
      We got married in June. => June 2023
      We're getting married in June! => June 2024
      I booked a flight for Friday. => 14 July 2023
      I booked the flight on Friday. => probably 7 July 2023
      I moved in May, and I'll move again in October. => May 2023; October 2023
      I saw her the other day. => around 5–11 July 2023
      I recently took up chess. => around 12 June to 12 July 2023
      I've had the dog for three years now. => 2020
      I have lived here for six months. => January 2023
      I've taught since 2019. => 2019
      We leave in two weeks. => the week of 24 July 2023
      I'm away until Friday. => 14 July 2023
      Here is a photo from Friday. => 7 July 2023
      I had to leave on Friday. => 7 July 2023
      Paris this autumn! => autumn 2023
      Yesterday, yes, yesterday. => 11 July 2023
      I finished it in two weeks.
      I lived there for three years.
      I swim on Fridays.
      We camp every summer.
      Every Friday night we play.
      I usually run on Sunday morning.
      Good morning! Happy Friday! Good night.
      The launch has slipped to 20 July. => 20 July 2023
      Dentist moved to Friday. => 14 July 2023
      We moved to Leeds on Friday. => 7 July 2023
      Could we meet on Friday? => 14 July 2023
      I retire on Friday. => 14 July 2023
      By Friday. => 14 July 2023
      Not until September. => September 2023
    `),
  )("%s", (text, expected) => expect(read(eventTimes, text)).toBe(expected));

  it("finds times far apart in a long turn", () => {
    const filler = " and so on".repeat(500);
    const text = `${filler}. I ran yesterday${filler}. I will swim on Friday${filler}`;
    expect(eventTimes(text, clock).map(({ index }) => index)).toEqual([
      text.indexOf("yesterday"),
      text.indexOf("Friday"),
    ]);
    expect(read(eventTimes, text)).toBe("11 July 2023; 14 July 2023");
  });

  it("keeps a bounded number from a long turn", () => {
    const text = Array.from({ length: 500 }, (_, count) => `It rained ${count + 1} days ago.`).join(" ");
    expect(eventTimes(text, clock)).toHaveLength(MAX_EVENT_TIMES);
  });
});

describe("dates that leave something out", () => {
  /** Sunday 15 March 2026, 10:00. */
  const march = { now: "2026-03-15T10:00:00.000Z", timeZone: "Europe/Lisbon" };

  it.each(
    table(`
      I went to Rome on 20 June. => 20 June 2025
      I took the kids to the zoo on 3 May. => 3 May 2025
      On 3 May, I flew home. => 3 May 2025
      I quit on 3 December. => 3 December 2025
      I'm happy after passing the test on March 12. => 12 March 2026
      I'm back from the fair on 2 March, which was fun. => 2 March 2026
      I saw Dr. Reyes on 3 May. => 3 May 2025
      We sail on 3 June. => 3 June 2026
      My passport expires on 2 February. => 2 February 2027
      The shop is closed on 3 April. => 3 April 2026
      I've got a deadline on 22 March. => 22 March 2026
      I booked a table for 20 March. => 20 March 2026
      Wednesday 16 April at the lake => 16 April 2025
      Thursday 16 April at the lake => 16 April 2026
      I went on 3 May and 5 June 2021. => 3 May 2021; 5 June 2021
      I was born in 1990. I ran on 3 March. => 1990; 3 March 2026
      Thanks for the March 10 workshop. => 10 March 2026
      I'm still thinking about my March 12 meeting. => probably 12 March 2026
      I'm glad the interview on March 12 is over. => probably 12 March 2026
      We agreed to ship by 20 March. => probably 20 March 2026
      I signed up for the marathon on 3 June. => probably 3 June 2026
      I went to Rome on 20 March. => probably 20 March 2025
      I will fly on 10 March. => probably 10 March 2027
      dentist on 3 June => probably 3 June 2026
      Dentist on Friday => probably 20 March 2026
      The war ended in 1945. On 6 August a bomb fell. => 1945; probably 6 August 1945
      I woke up at 7am. => 15 March 2026, 07:00
      I went to bed at 11pm. => 14 March 2026, 23:00
      I'll call at 6am. => 16 March 2026, 06:00
      Dinner at 8pm => probably 15 March 2026, 20:00
      The call is at 3:30. => around 15 March 2026, 15:30
      On 3 March I got up at 5am. => 3 March 2026; 3 March 2026, 05:00
      I ran yesterday and I'll swim at 5pm. => 14 March 2026; 15 March 2026, 17:00
      I get up at 6am on weekdays.
      By the following Monday I was well.
      It crashed on Tue Mar 12 08:15:02 PDT 2024. => 12 March 2024, 08:15
      Mar 12 08:15:02 +0000 2024 => 12 March 2024, 08:15
      It will be on 3 May at 5pm next year. => 3 May 2027, 17:00
      On 3 May at 5pm 2000 people came. => 3 May 2025, 17:00
      I passed in 2021 Oct. => October 2021
      I moved in 2021, on 5 October. => 5 October 2021
      I was there in 2021/10. => October 2021
      We met two years ago in May. => May 2024
      In 2021, May left me. => 2021
      Prices in 2021 may rise. => 2021
      He landed on 12 October 1492. => 12 October 1492
      The war ran from 1618 to 1648. => 1618 to 1648
      Louis died on 21 May 987. => 21 May 987
      It erupted on 24 August 79 AD. => 24 August 79
      Caesar died on 15 March 44 BC.
      On 3 May 1500 attendees came. => 3 May 2025
      Rent went from 1200 to 1500.
      It runs in 1024 x 768.
      The theme is by Jan Hammer.
      The odds are 1/2 × 1/2 = 1/4.
    `),
  )("%s", (text, expected) => expect(read(eventTimes, text, march)).toBe(expected));

  it.each(
    table(`
      What did we discuss on 20 March? => 20 March 2025
      What did I say about the 20 March deadline? => probably 20 March 2026
      What is on 3 April? => probably 3 April 2026
      What happened in 1492? => 1492
    `),
  )("%s", (text, expected) => expect(read(questionTimes, text, march)).toBe(expected));

  it("keeps a time of day on the day of a turn that has no time of its own", () => {
    const dayOnly = { ...march, now: "2026-03-15T00:00:00.000Z" };
    expect(read(eventTimes, "I got there at 6 pm.", dayOnly)).toBe("probably 15 March 2026, 18:00");
  });

  it("gives the other reading of a date in doubt, and no doubt where the tense settles it", () => {
    const shown = (text) => eventTimes(text, march).map((time) => formatWithDoubt(time, march.timeZone));
    expect(shown("dentist on 3 June")).toEqual(["probably 3 June 2026 (uncertain: may be 3 June 2025)"]);
    expect(shown("I'll see the dentist on 3 June")).toEqual(["3 June 2026"]);
  });

  it("reads a date that follows a long table of numbers", () => {
    const rows = Array.from({ length: 20_000 }, (_, row) => `${row},${row % 97}.5,Ana`).join("\n");
    expect(read(eventTimes, `${rows}\nI sent it yesterday.`, march)).toBe("14 March 2026");
  });
});

it.each(
  table(`
    You may first want to rest.
    This may help.
    These 2 may be wrong.
    We march on.
    Wait a second, the second option is better.
    We sat in the sun.
    April and June came to dinner.
    I got a letter from April.
    We met in June's flat.
    It got quiet after June left.
    It cost 2000 dollars.
    It came in 2000 pieces.
    I play Cyberpunk 2077.
    Add 3/4 cup of sugar.
    Upgrade to 1.2.24.
    It is on the 5th floor.
    She scored in the second.
    Don't fall on the spring.
    My last day at work.
    I count on June.
    We were ten down in the 4th.
    Show the front and 3/4 views.
    It will last two weeks.
    It formed billions of years ago.
    30 February 2023
  `),
)("finds no time in: %s", (text) => {
  expect(questionTimes(text, clock)).toEqual([]);
  expect(eventTimes(text, clock)).toEqual([]);
});

describe("clock changes and year ends", () => {
  it.each([
    ["yesterday", "2023-03-13T16:00Z", "America/New_York", "2023-03-12T05:00", "2023-03-13T04:00"],
    ["yesterday", "2023-11-06T16:00Z", "America/New_York", "2023-11-05T04:00", "2023-11-06T05:00"],
    ["the last 3 hours", "2023-11-05T08:00Z", "America/New_York", "2023-11-05T05:00", "2023-11-05T08:00"],
    ["earlier today", "2023-11-05T06:30Z", "America/New_York", "2023-11-05T04:00", "2023-11-05T06:30"],
    ["yesterday", "2018-11-05T15:00Z", "America/Sao_Paulo", "2018-11-04T03:00", "2018-11-05T02:00"],
    ["last year", "2023-12-31T23:00Z", "UTC+2", "2022-12-31T22:00", "2023-12-31T22:00"],
    ["last week", "2021-01-04T12:00Z", "UTC", "2020-12-28T00:00", "2021-01-04T00:00"],
    ["this winter", "2024-01-10T12:00Z", "UTC", "2023-12-01T00:00", "2024-03-01T00:00"],
    ["a month ago", "2023-03-31T12:00Z", "UTC", "2023-02-01T00:00", "2023-03-01T00:00"],
    ["last night", "2024-01-01T09:00Z", "UTC", "2023-12-31T18:00", "2024-01-01T06:00"],
  ])("%s at %s in %s", (text, now, timeZone, from, to) => {
    expect(questionTimes(text, { now, timeZone })).toMatchObject([{ from: `${from}:00.000Z`, to: `${to}:00.000Z` }]);
  });

  afterEach(() => vi.unstubAllEnvs());

  it.each(["Pacific/Kiritimati", "America/Los_Angeles", "Asia/Kathmandu"])("ignores a host in %s", (host) => {
    vi.stubEnv("TZ", host);
    expect(new Date(0).getTimezoneOffset()).not.toBe(0);
    expect(read(questionTimes, "on 3/12/2023 at 2:30am, on 12/31 or yesterday")).toBe(
      "around 12 March 2023, 02:30; 31 December 2022; 11 July 2023",
    );
  });
});

describe("properties", () => {
  const runs = { seed: 5, numRuns: 150 };
  const clocks = fc.record({
    now: fc.integer({ min: Date.UTC(2013, 0), max: Date.UTC(2035, 0) }).map((time) => new Date(time).toISOString()),
    timeZone: fc.constantFrom("UTC", "UTC-11", "America/Sao_Paulo", "Australia/Lord_Howe", "Europe/London"),
  });

  it("reads N days ago as that calendar day, and reads back the date that it writes", () => {
    const check = (at, count) => {
      const noon = DateTime.fromISO(at.now, { zone: at.timeZone }).set({ hour: 12 }).minus({ days: count });
      const { from, to, phrase } = dayOf(noon.toISO(), at.timeZone);
      expect(questionTimes(`${count} days ago`, at)).toMatchObject([{ from, to }]);
      expect(questionTimes(phrase, at)).toMatchObject([{ from, to }]);
    };
    fc.assert(fc.property(clocks, fc.integer({ min: 1, max: 999 }), check), runs);
  });

  it("puts a recurring time within the past year", () => {
    const phrases = fc.constantFrom("on Sunday", "in May", "on 31 December", "in the winter", "on the 30th");
    const check = (at, text) => {
      const age = Date.parse(at.now) - Date.parse(questionTimes(text, at)[0].from);
      expect(age).toBeGreaterThanOrEqual(0);
      expect(age).toBeLessThanOrEqual(367 * 86_400_000);
    };
    fc.assert(fc.property(clocks, phrases, check), runs);
  });

  it("gives well-formed ranges, in place, for any jumble of time words", () => {
    const vocabulary =
      "the last next of in on to between and since before early May February 30 31st 0 9999 2023 half a years days week ago Friday night 3pm 13/13 2023-02-30 2023-13-01T99:99 Easter first - , İ";
    const texts = fc.array(fc.constantFrom(...vocabulary.split(" ")), { minLength: 8, maxLength: 40 });
    const check = (at, parts) => {
      const text = parts.join(" ");
      for (const found of [...questionTimes(text, at), ...eventTimes(text, at)]) {
        expect(text.startsWith(found.phrase, found.index)).toBe(true);
        expect(FAR_PAST <= found.from && found.from < found.to && found.to <= FAR_FUTURE).toBe(true);
        expect(formatRange(found, at.timeZone)).not.toMatch(/Invalid|NaN/);
      }
    };
    fc.assert(fc.property(clocks, texts, check), { ...runs, numRuns: 500 });
  });
});
