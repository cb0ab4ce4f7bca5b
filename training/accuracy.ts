import { z } from "zod";
import { words } from "../core/terms.js";
import { lexicon, rule } from "../core/time/grammar.js";
import { amount } from "../core/time/numbers.js";
import { readDate } from "../core/time/phrases.js";
import type { Clock } from "../core/time/resolve.js";
import { scan } from "../core/time/scan.js";

/** The right answer, and how a reply is compared with it. */
export const GoldAnswer = z.discriminatedUnion("type", [
  z.strictObject({ type: z.enum(["options", "date", "order", "text"]), value: z.string().trim().min(1) }),
  z.strictObject({
    type: z.literal("duration"),
    value: z.string().trim().min(1),
    /** The paper's ε, in the smallest unit that `value` names. */
    tolerance: z.number().nonnegative().default(1),
  }),
]);

const MINUTES = { second: 1 / 60, minute: 1, hour: 60, day: 1440, week: 10_080, month: 43_830, year: 525_960 };
const unit = lexicon(Object.fromEntries(Object.entries(MINUTES).map(([name, size]) => [`${name}|${name}s`, size])));
const part = rule([amount, unit], ({ least, most }, size) => ({ minutes: ((least + most) / 2) * size, size }));
const CUE = new RegExp(`\\b(?:${Object.keys(MINUTES).join("|")})s?\\b`, "gi");

/** "1 week and 6 days", in minutes, with the smallest unit that it names. */
export function readDuration(text: string): { minutes: number; unit: number } | undefined {
  const parts = [...scan(text, CUE, part)].map(({ value }) => value);
  if (parts.length === 0) return undefined;
  const minutes = parts.reduce((sum, { minutes }) => sum + minutes, 0);
  return { minutes, unit: Math.min(...parts.map(({ size }) => size)) };
}

const normal = (text: string) => words(text).join(" ");
const items = (text: string) =>
  text
    .split(/[,;\n]|\)\s*\(/)
    .map(normal)
    .filter(Boolean);
const options = (text: string) => [...new Set(words(text))].filter((word) => word !== "and").sort();

/** How right an answer is, from 0 to 1, as in the paper's Appendix C.3. */
export function accuracy(answer: string, gold: z.infer<typeof GoldAnswer>, clock: Clock): number {
  switch (gold.type) {
    case "text":
      return Number(normal(answer) === normal(gold.value));
    case "options":
      return Number(options(answer).join() === options(gold.value).join());
    case "date": {
      const [given, wanted] = [answer, gold.value].map((text) => readDate(text.trim().replace(/\.$/, ""), clock));
      return Number(wanted !== undefined && given?.from === wanted.from && given.to === wanted.to);
    }
    case "duration": {
      const [given, wanted] = [answer, gold.value].map(readDuration);
      return Number(!!given && !!wanted && Math.abs(given.minutes - wanted.minutes) <= gold.tolerance * wanted.unit);
    }
    case "order": {
      const [given, wanted] = [items(answer), items(gold.value)];
      return wanted.filter((item, place) => given[place] === item).length / (wanted.length || 1);
    }
  }
}
