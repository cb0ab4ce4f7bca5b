import { figureAsked } from "../../../core/english/arithmetic.js";
import { terms } from "../../../core/terms.js";
import { withoutTime } from "../../../core/time/phrases.js";
import { FAR_FUTURE, FAR_PAST, zoned } from "../../../core/time/span.js";
import type { Search } from "../parts/search.js";
import { timesAsked } from "../parts/times-asked.js";
import { contentWords } from "../parts/turns.js";
import { type Bucket, dateKeyOf } from "./buckets.js";
import { between } from "./figure.js";
import type { Condition, Plan } from "./plan.js";
import { BY, cellOf, type Row, rowIndex, toRow } from "./rows.js";

/** A text key with so few values sorts rows into kinds, such as spent and received, that must not be added together. */
const KINDS = 3;

const WHOLE = [
  ["month", "yyyy-MM"],
  ["year", "yyyy"],
] as const;

const operationOf = (search: Search) => figureAsked(search.query, timesAsked(search).length > 0);
const numberKeysOf = ({ keys }: Bucket) => keys.filter(({ type }) => type === "number");

/** The bucket that could give the figure which a query asks for: that of a topic which it names, or of the best row found. */
export async function bucketAsked(search: Search, buckets: readonly Bucket[], found: readonly Row[]) {
  const operation = operationOf(search);
  if (!operation) return undefined;
  const topics = buckets.flatMap(({ name }) =>
    contentWords(search.query).map((topic) => BY.topic({ bucket: name, topic })),
  );
  const named = (await rowIndex.find(search, [topics], { limit: search.k })).map(toRow);
  const suits = (row: Row, bucket: Bucket) =>
    operation === "count"
      ? dateKeyOf(bucket) !== undefined
      : numberKeysOf(bucket).some(({ name }) => cellOf(row, name) !== null);
  return [...named, ...found].flatMap((row) => buckets.filter((one) => one.name === row.bucket && suits(row, one)))[0];
}

function period(search: Search, bucket: Bucket): Condition[] | undefined {
  const [range, ...others] = timesAsked(search);
  const key = dateKeyOf(bucket);
  if (!range) return [];
  if (!key || others.length > 0) return undefined;
  const zone = search.options.timeZone ?? "UTC";
  const [start, end] = [zoned(range.from, zone), zoned(range.to, zone)];
  // A whole month or year also takes in the rows that are dated no more exactly.
  const whole = WHOLE.find(([unit]) => start.equals(start.startOf(unit)) && end.equals(start.plus({ [unit]: 1 })));
  if (whole) return [{ key, test: "is", values: [start.toFormat(whole[1])] }];
  const [first, last] = [start.toISODate() ?? "", end.minus(1).toISODate() ?? ""];
  const isOpen = [range.from <= FAR_PAST, range.to >= FAR_FUTURE];
  return between(key, first, last).filter((_, bound) => !isOpen[bound]);
}

/**
 * A plan with no model: over the elements that the query names, by their own words or their topic's or unit's, and in
 * the period that it names. If it names none, the plan covers the bucket.
 */
export function plainPlan(search: Search, bucket: Bucket, rows: readonly Row[]): Plan | undefined {
  const [operation, dates] = [operationOf(search), period(search, bucket)];
  const untimed = timesAsked(search).reduce((text, { phrase }) => withoutTime(text, phrase), search.query);
  const asked = new Set(terms(untimed));
  const isAsked = (text: unknown) => terms(String(text ?? "").replaceAll("_", " ")).some((term) => asked.has(term));
  const numbers = numberKeysOf(bucket);
  const key = operation === "count" ? null : (numbers.find(({ name }) => isAsked(name)) ?? numbers[0])?.name;
  if (!operation || !dates || key === undefined) return undefined;

  const measured = rows.filter((row) => key === null || cellOf(row, key) !== null);
  const byElement = measured.filter(({ element }) => isAsked(element));
  const byTopic = measured.filter((row) => isAsked(row.topic) || isAsked(cellOf(row, `${key}_unit`)));
  const elements = [...new Set([...byElement, ...byTopic].map(({ element }) => element))];
  // A count of everything answers nothing.
  if (elements.length === 0 && operation === "count") return undefined;
  const named: Condition[] = elements.length > 0 ? [{ key: "element", test: "is", values: elements }] : [];
  const covered = measured.filter(({ element }) => elements.length === 0 || elements.includes(element));
  if (covered.length < 2) return undefined;
  const groupBy = bucket.keys.flatMap(({ name, type, identifies }) => {
    const { size } = new Set(covered.map((row) => cellOf(row, name)));
    return type === "text" && !name.endsWith("_unit") && (identifies || size <= KINDS) ? name : [];
  });
  return { bucket: bucket.name, operation, key, where: [...named, ...dates], groupBy };
}
