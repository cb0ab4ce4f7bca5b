import { lexicon, rule } from "./grammar.js";
import { amount } from "./numbers.js";
import { scan } from "./scan.js";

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
