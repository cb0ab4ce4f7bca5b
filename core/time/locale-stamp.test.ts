import fc from "fast-check";
import { expect, test } from "vitest";
import { knownLocales } from "./locale-words.js";
import { readWritten } from "./written.js";

const REGIONS = ["ar-EG", "ar-SA", "de-CH", "en-AU", "en-GB", "en-IN", "es-CO", "es-MX", "nl-BE", "pt-BR", "zh-TW"];
const CLOCKS = [
  {},
  { hourCycle: "h12" },
  { hourCycle: "h23", second: "2-digit" },
  { hourCycle: "h12", dayPeriod: "short" },
];
const NUMERIC = {
  year: "numeric",
  month: "numeric",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
  timeZone: "UTC",
};

test("a stamp is read back in every locale that Node has", () => {
  const minutes = fc.integer({ min: Date.UTC(2010, 0) / 60_000, max: Date.UTC(2035, 0) / 60_000 });
  const times = fc.sample(minutes, { seed: 3, numRuns: 6 }).map((minute) => minute * 60_000);
  const wrong = [];
  for (const locale of [...knownLocales(), ...REGIONS]) {
    for (const clock of CLOCKS) {
      const format = new Intl.DateTimeFormat(locale, { ...NUMERIC, ...clock });
      for (const time of [...times, Date.UTC(2026, 2, 14, 0, 5), Date.UTC(2026, 2, 14, 12, 5)]) {
        const order = format
          .formatToParts(time)
          .flatMap(({ type }) => (/^(year|month|day)$/.test(type) ? type[0] : []));
        // Nothing in Kyrgyz's 2026-04-03 shows that its day is in the middle.
        if (order.join("") === "ydm") continue;
        const written = readWritten(format.format(time));
        const iso = written?.iso ?? written?.readings[order.join("")];
        if (Date.parse(`${iso?.replace(" ", "T")}Z`) !== time)
          wrong.push([locale, format.format(time), iso].join(" | "));
      }
    }
  }
  expect(wrong).toEqual([]);
});

test.each([
  ["14/3/2569 17:46", "2026-03-14T17:46:00"],
  ["2567-02-29T17:46:00", "2024-02-29T17:46:00"],
  ["۱۴۰۴/۱۲/۲۳، ۱۷:۴۶", "2026-03-14T17:46:00"],
  ["25/9/1447 17:46", "2026-03-14T17:46:00"],
  ["26. 3. 14. 오후 5:46", "2026-03-14T17:46:00"],
  ["14.03.2026, 5:46 abends", "2026-03-14T17:46:00"],
  ["2026/3/14 凌晨12:05", "2026-03-14T00:05:00"],
])("%s is %s", (stamp, iso) => {
  const written = readWritten(stamp);
  expect(written.iso ?? written.readings.dmy).toBe(iso);
});

test.each(["14/03/2026 5:46 dentist", "14/03/2026 17:46 IST", "1.2.3 4 56", "1404/12/31 10:00"])(
  "%s is no time",
  (stamp) => expect(readWritten(stamp)).toBeUndefined(),
);
