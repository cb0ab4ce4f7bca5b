import { z } from "zod";
import { words } from "../core/terms.js";
import { readDuration } from "../core/time/durations.js";
import { readDate } from "../core/time/phrases.js";
import type { Clock } from "../core/time/resolve.js";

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
