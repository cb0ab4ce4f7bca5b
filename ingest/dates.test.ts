import fc from "fast-check";
import { DateTime } from "luxon";
import { describe, expect, it } from "vitest";
import { readWritten } from "../core/time/written.js";
import { jsonLines, testFiles } from "../test/support/files.js";

const { read } = testFiles();
const times = async (values, options = {}) =>
  (await read("dates.jsonl", jsonLines(values.map((at, id) => ({ id, text: "hi", at }))), options)).turns.map(
    ({ at }) => at,
  );

describe("written times", () => {
  it.each([
    "2025-03-25T18:05:00Z",
    "2025-03-25 18:05",
    "2025-03-25 19:05:00 +01:00",
    "2025-03-25 18:05:00.000000+00",
    "2025-03-25 18:05:00 UTC",
    "2025/3/25 6:05 PM",
    "25/03/2025 18:05",
    "3/25/25, 6:05\u202fPM",
    "25/3/25, 6:05 p. m.",
    "25.03.2025, 18:05:00",
    "25.3.2025 klo 18.05.00",
    "25-Mar-25 18:05",
    "March 25th, 2025 at 6:05pm",
    "6:05 pm on 25 March, 2025",
    "Tue, 25 Mar 2025 13:05:00 -0500",
    "Tue Mar 25 14:05:00 EDT 2025",
    "Tue Mar 25 2025 23:35:00 GMT+0530 (India Standard Time)",
    "25. März 2025 um 18:05 Uhr",
    "mardi 25 mars 2025 à 18h05",
    "25 de marzo de 2025, 18:05",
    "2025年3月25日 下午6:05",
    "2025. 3. 25. 오후 6:05",
    "٢٥/٣/٢٠٢٥، ٦:٠٥ م",
    "20250325T180500Z",
    1742925900,
    "1742925900.000",
    1742925900000,
    1742925900000000,
    45741.7534722222,
  ])("reads %s", async (at) => {
    expect(await times([at])).toEqual(["2025-03-25T18:05:00.000Z"]);
  });

  it("knows midnight from noon", async () => {
    expect(await times(["3/25/25 12:10 AM", "3/25/25 12:10 PM"])).toEqual([
      "2025-03-25T00:10:00.000Z",
      "2025-03-25T12:10:00.000Z",
    ]);
  });

  it.each([
    "yesterday",
    "18:05",
    "March 25",
    "31/02/2025",
    "2025-13-01",
    "25 March 2025 25:00",
    "3 May 2025 9:00 IST",
    7,
    {},
  ])("refuses %j, and does not guess", (at) =>
    expect(times([at])).rejects.toThrow(/dates.jsonl, line 1: .* is not a date/),
  );

  it("reads a time without a zone in the given one, and leaves the others alone", async () => {
    const given = ["2025-07-01 12:00", "1 Jan 2025 12:00", "2025-07-01T12:00Z", 1751371200];
    expect(await times(given, { timeZone: "America/New_York" })).toEqual([
      "2025-07-01T16:00:00.000Z",
      "2025-01-01T17:00:00.000Z",
      "2025-07-01T12:00:00.000Z",
      "2025-07-01T12:00:00.000Z",
    ]);
  });

  it("reads back any time in common notations", () => {
    const formats = [
      "yyyy-MM-dd HH:mm",
      "d MMMM yyyy, h:mm a",
      "ccc, MMM d yyyy HH:mm:ss",
      "yyyy/M/d H.mm",
      "h:mma d MMM yyyy",
    ];
    const minutes = fc.integer({ min: 0, max: 60_000_000 });
    fc.assert(
      fc.property(minutes, fc.constantFrom(...formats), (minute, format) => {
        const time = DateTime.fromMillis(minute * 60_000, { zone: "UTC", locale: "en" });
        const { iso } = readWritten(time.toFormat(format));
        expect(DateTime.fromISO(iso.replace(" ", "T"), { zone: "UTC" }).toMillis()).toBe(time.toMillis());
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("the order of day and month", () => {
  it("is settled by a later date", async () => {
    expect((await times(["03/04/2025", "25/04/2025"]))[0]).toMatch(/^2025-04-03/);
    expect((await times(["03/04/2025", "04/25/2025"]))[0]).toMatch(/^2025-03-04/);
  });

  it("names the value and the flag when nothing settles it", async () => {
    await expect(times(["04/04/2025", "03/04/2025"])).rejects.toThrow(
      'line 2: "03/04/2025" could be 3 April or March 4. Pass --date-order dmy or mdy.',
    );
  });

  it.each([
    ["dmy", "2005-04-03"],
    ["mdy", "2005-03-04"],
    ["ymd", "2003-04-05"],
  ])("follows %s", async (dateOrder, day) => {
    expect((await times(["03/04/05"], { dateOrder }))[0]).toContain(day);
  });

  it("puts the day first between dots", async () => {
    expect((await times(["03.04.2025"]))[0]).toMatch(/^2025-04-03/);
  });

  it("refuses a file that has both orders", async () => {
    await expect(times(["25/04/2025", "04/26/2025"])).rejects.toThrow(
      /line 2: "04\/26\/2025" does not fit .*"25\/04\/2025"/,
    );
  });
});
