import { z } from "zod";
import { dayOf } from "../../../core/time/format.js";
import { judgment } from "../../../models/judgment.js";
import { type Bucket, GIVEN, type Key } from "./buckets.js";
import { FORMS, outline, type Row, readCell } from "./rows.js";

const Condition = z.strictObject({
  key: z.string(),
  test: z.enum(["is", "isNot", "contains", "above", "atLeast", "below", "atMost"]),
  /** The condition holds if the test does for any of these. `isNot` holds if it does for all. */
  values: z.array(z.union([z.string(), z.number()])).min(1),
});
export type Condition = z.infer<typeof Condition>;

const Written = z.strictObject({
  bucket: z.string(),
  operation: z.enum(["count", "distinct", "sum", "average", "min", "max"]),
  key: z.string().nullable(),
  where: z.array(Condition),
  groupBy: z.array(z.string()),
});

/** All that a model or a caller can ask of the rows. It is data: code runs it, and nothing in it is evaluated. */
export const Plan = Written.extend({
  key: Written.shape.key.default(null),
  where: Written.shape.where.default([]),
  groupBy: Written.shape.groupBy.default([]),
});
export type Plan = z.infer<typeof Plan>;

export const typeOf = (bucket: Bucket, key: string): Key["type"] | undefined => {
  if (!GIVEN.includes(key)) return bucket.keys.find(({ name }) => name === key)?.type;
  if (key === "topic" || key === "element") return "text";
  return bucket.keys.some(({ type }) => type === "date") ? "date" : undefined;
};

function conditionFaults({ key, test, values }: Condition, type: Key["type"]): string[] {
  const fits = test === "is" || test === "isNot" || (test === "contains") === (type === "text");
  if (!fits) return [`"${test}" cannot be used on "${key}", which is ${type}.`];
  return values.every((value) => (readCell(value, type) ?? null) !== null) ? [] : [`"${key}" takes ${FORMS[type]}.`];
}

/** Why a plan cannot be run, in words that say how to mend it. */
export function planFaults({ bucket: name, operation, key, where, groupBy }: Plan, buckets: readonly Bucket[]) {
  const bucket = buckets.find((one) => one.name === name);
  if (!bucket) return [`"bucket" must be one of: ${buckets.map((one) => one.name).join(", ")}.`];
  const keys = [...bucket.keys.map((one) => one.name), ...GIVEN].filter((one) => typeOf(bucket, one));
  const unknown = [...(key === null ? [] : [key]), ...where.map((one) => one.key), ...groupBy].filter(
    (one) => !keys.includes(one),
  );
  if (unknown.length > 0) return [`"${name}" has no key ${JSON.stringify(unknown[0])}. Use: ${keys.join(", ")}.`];

  const faults = where.flatMap((condition) => conditionFaults(condition, typeOf(bucket, condition.key) ?? "text"));
  if (operation === "count") return faults;
  if (key === null) return [...faults, `"${operation}" needs a key.`];
  const type = typeOf(bucket, key);
  const fits = operation === "distinct" || type === "number" || (type === "date" && /^(min|max)$/.test(operation));
  return fits ? faults : [...faults, `"${operation}" cannot be used on "${key}", which is ${type}.`];
}

/** The most topics, elements of a topic, and values of a key that the planner is shown. */
const SHOWN = 30;

function structure(bucket: Bucket, rows: readonly Row[]) {
  const own = rows.filter((row) => row.bucket === bucket.name);
  const seen = (key: string) => [...new Set(own.flatMap(({ values }) => values[key] ?? []))].slice(-SHOWN);
  return {
    ...bucket,
    keys: bucket.keys.map(({ name, type }) => ({ name, type, values: type === "text" ? seen(name) : undefined })),
    topics: outline(own, bucket.name)
      .slice(-SHOWN)
      .map(({ topic, elements }) => ({ topic, elements: elements.slice(-SHOWN) })),
  };
}

export const planAggregation = judgment({
  name: "plan_aggregation",
  input: z.custom<{
    question: string;
    now?: string;
    timeZone?: string;
    buckets: readonly Bucket[];
    rows: readonly Row[];
  }>(),
  output: z.object({ plan: Written.nullable() }),
  prompt: `If the question asks for a count, a total, an average or an extreme over rows of one bucket, or turns on one, as when it asks whether a limit or a target is being kept, write the plan that code will run. Otherwise "plan" is null.
- "count" counts rows and needs no key. "distinct" counts a key's different values. "sum", "average", "min" and "max" take a number key, and the last two also a date.
- Beside its own keys, every row has "topic" and "element", and a dated row has "month" and "year".
- Every condition in "where" must hold, for any one of its values. Spell values as they are listed, and name every topic or element that the question covers. "contains" is for text, and comparisons are for numbers and dates. A date is ${FORMS.date}, and "is" 2031-04 matches every day of that month.
- Put a condition on the date only if the question names a period, with "atLeast" and "atMost" for a run of days. A sum is given with its mean for a day and its last seven days, so it also serves for a daily or weekly target.
- "groupBy" gives one result for each value of its keys: use it to compare.`,
  show: ({ question, now = new Date().toISOString(), timeZone = "UTC", buckets, rows }) => ({
    buckets: buckets.map((one) => structure(one, rows)),
    today: dayOf(now, timeZone).phrase,
    question,
  }),
  check: ({ plan }, { buckets }) => (plan ? planFaults(plan, buckets) : []),
});
