/** A plan's results in words, with what a reader needs to weigh them. */
import { zoned } from "../../../core/time/span.js";
import { matching, type Result, run } from "./aggregate.js";
import { type Bucket, dateKeyOf } from "./buckets.js";
import type { Condition, Plan } from "./plan.js";
import { cellOf, type Row } from "./rows.js";

export const WEEK_STARTS = ["sunday", "monday"] as const;
export type WeekStart = (typeof WEEK_STARTS)[number];

/** The most parts that a total is broken down into. */
const PARTS = 12;

const day = (iso: unknown) => zoned(String(iso), "UTC");
const isDay = (value: unknown) => /^\d{4}-\d\d-\d\d$/.test(String(value));
const shifted = (iso: unknown, days: number) => day(iso).plus({ days }).toISODate() ?? "";

export const between = (key: string, first: string, last: string): Condition[] => [
  { key, test: "atLeast", values: [first] },
  { key, test: "atMost", values: [last] },
];

/** A plan that covers one calendar week, as it is for each day on which a week may start. Otherwise nothing. */
function byWeekStart(plan: Plan, bucket: Bucket, today?: string): Record<WeekStart, Plan> | undefined {
  const key = dateKeyOf(bucket) ?? "";
  const bound = (test: Condition["test"]) => plan.where.find((one) => one.key === key && one.test === test)?.values[0];
  const [first, last = today] = [bound("atLeast"), bound("atMost")];
  if (!isDay(first)) return undefined;
  const end = shifted(first, 6);
  const isThisWeek = today !== undefined && last === today && today <= end;
  if (![1, 7].includes(day(first).weekday) || !(last === end || isThisWeek)) return undefined;
  const sunday = day(first).weekday === 7 ? String(first) : shifted(first, -1);
  const others = plan.where.filter((one) => one.key !== key);
  const from = (start: string) => ({ ...plan, where: [...others, ...between(key, start, shifted(start, 6))] });
  // On a Sunday, the two weeks that hold today have only that day in common.
  const [skip, back] = [Number(shifted(sunday, 7) === today), Number(sunday === today)];
  return { sunday: from(shifted(sunday, 7 * skip)), monday: from(shifted(sunday, 1 - 7 * back)) };
}

function figureOf({ group, value, rows, missing }: Result): string {
  const label = Object.entries(group).map(([name, cell]) => `${name} ${cell ?? "unknown"}, `);
  const counted = `from ${rows} row${rows === 1 ? "" : "s"}${missing ? `, and ${missing} more give none` : ""}`;
  return `${value ?? "unknown"} (${label.join("")}${counted})`;
}

const figuresOf = (results: readonly Result[]) => results.map(figureOf).join("; ");

function headline(plan: Plan, bucket: Bucket, rows: readonly Row[]): string {
  const conditions = plan.where.map((one) => `${one.key} ${one.test} ${one.values.join(" or ")}`).join(" and ");
  const what =
    plan.operation === "count" ? `count of ${bucket.name}` : `${plan.operation} of ${plan.key} in ${bucket.name}`;
  return `Computed ${what}${conditions && ` where ${conditions}`}: ${figuresOf(run(plan, bucket, rows))}.`;
}

/** Of a single total: the days that it covers, its mean for a day, its latest week, and its parts. */
function details(plan: Plan, bucket: Bucket, all: readonly Row[], today?: string): string[] {
  const [total, ...others] = run(plan, bucket, all);
  const rows = matching(plan, bucket, all).filter((row) => plan.key === null || cellOf(row, plan.key) !== null);
  if (!total || others.length > 0 || rows.length < 2) return [];
  const key = dateKeyOf(bucket) ?? "";
  const dates = rows.map((row) => String(cellOf(row, key)));
  const days = dates.every(isDay) ? [...new Set(dates)].sort() : [];
  const lines = days.length > 1 ? [`The rows are from ${days.length} days, ${days[0]} to ${days.at(-1)}.`] : [];
  if (plan.operation !== "sum") return lines;

  if (days.length > 1)
    lines.push(`The mean for one such day is ${Number((Number(total.value) / days.length).toFixed(2))}.`);
  const weekAgo = today && shifted(today, -6);
  if (today && weekAgo && (days[0] ?? today) < weekAgo && !plan.where.some((one) => one.key === key)) {
    const [lately] = run({ ...plan, where: between(key, weekAgo, today) }, bucket, rows);
    lines.push(`Of the total, ${lately?.value ?? 0} is from the last seven days.`);
  }
  const [parts] = ["element", "topic"]
    .map((level) =>
      run({ ...plan, groupBy: [level] }, bucket, rows).map(({ group, value }) => `${group[level]} ${value}`),
    )
    .filter(({ length }) => length > 1 && length <= PARTS);
  return parts ? [...lines, `Its parts: ${parts.join(", ")}.`] : lines;
}

/** The figure as text that a controller can cite, with the rows behind it. `weekStart` is unknown unless the user says. */
export function describe(plan: Plan, bucket: Bucket, rows: readonly Row[], today?: string, weekStart?: WeekStart) {
  const weeks = byWeekStart(plan, bucket, today);
  const told = (one: Plan) => [headline(one, bucket, rows), ...details(one, bucket, rows, today)].join(" ");
  const counted = (one: Plan) => matching(one, bucket, rows);
  if (
    !weeks ||
    weekStart ||
    figuresOf(run(weeks.sunday, bucket, rows)) === figuresOf(run(weeks.monday, bucket, rows))
  ) {
    const only = (weekStart && weeks?.[weekStart]) ?? plan;
    return { text: told(only), rows: counted(only) };
  }
  const text = [
    "The figure depends on the day that starts the week, which is not known, so there are two.",
    `If it is Sunday: ${told(weeks.sunday)}`,
    `If it is Monday: ${told(weeks.monday)}`,
  ];
  return { text: text.join("\n"), rows: [...counted(weeks.sunday), ...counted(weeks.monday)] };
}
