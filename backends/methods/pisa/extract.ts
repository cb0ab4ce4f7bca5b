import { z } from "zod";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { checkStated, Stated } from "../parts/facts.js";
import { DATES_RULE, showNumbered, Written } from "../parts/turns.js";
import type { Bucket } from "./buckets.js";
import { FORMS, type Row, readCell } from "./rows.js";

const Score = z.number().min(0).max(1);

const Extracted = Stated.extend({
  bucket: z.string(),
  topic: Written.max(100),
  element: Written.max(100),
  values: z.array(z.object({ key: z.string(), value: z.union([z.string(), z.number()]).nullable() })),
  closest: z.object({ row: z.int(), topic: Score, element: Score }).nullable(),
  corrects: z.int().nullable(),
  separate: z.boolean(),
});
export type Extracted = z.infer<typeof Extracted>;

export interface Segment {
  buckets: readonly Bucket[];
  known: readonly Row[];
  turns: readonly MemoryRecord[];
}

function faultsOf({ bucket: name, values, closest, corrects }: Extracted, n: number, buckets: readonly Bucket[]) {
  const bucket = buckets.find((one) => one.name === name);
  if (!bucket) return [`Row ${n}: "bucket" must be one of those listed.`];
  const faults = values.flatMap(({ key, value }) => {
    const type = bucket.keys.find((one) => one.name === key)?.type;
    if (!type) return [`Row ${n}: use only the keys of "${name}".`];
    return value !== null && readCell(value, type) === undefined ? [`Row ${n}: "${key}" must be ${FORMS[type]}.`] : [];
  });
  const isEarlier = [closest?.row ?? null, corrects].every((other) => other === null || (other >= 1 && other < n));
  return isEarlier ? faults : [...faults, `Row ${n} can refer only to a row with a lower number.`];
}

export const extractRows = judgment({
  name: "extract_rows",
  input: z.custom<Segment>(),
  output: z.object({ rows: z.array(Extracted) }),
  prompt: `File what these conversation turns state as rows in the buckets, in the order said. Code will count and add up the rows, so give every payment, reading or occasion exactly one row, and never a total of your own. File only what speakers tell of their own lives and work, even in passing: no general knowledge, no passing opinion, and nothing that a listener only echoes. A limit or a target is no payment or occasion. Skip what fits no bucket; an empty list is a fine reply. Your rows are numbered on from "firstNumber".
- "text" is one short sentence, understandable alone, with the speaker's own names and numbers. ${DATES_RULE}
- "turns" holds the numbers of the turns that it is taken from.
- "topic" is a broad subject, such as "transport", and "element" the thing within it, such as "tram ticket". Write them in lower case, but for proper names.
- "values" gives the bucket's keys, leaving out any that was not said. A number is ${FORMS.number}. A date is ${FORMS.date}, no more exact than it is known; what is told as just done has the day on which it was said. Spell a value as the known rows do, and give the keys that they give.
- "closest" is the earlier row of the same bucket that is most alike, with how surely, from 0 to 1, the two share a topic and are about the same element. It is null if none is alike.
- "corrects" is the number of an earlier row that the speaker says was wrong or no longer holds, or else null. A correction gives all of the row's values.
- "separate" is true if an earlier row has the same element and identifying keys, and yet both hold, as with a second ticket on one day. A mere retelling is not separate.`,
  show: ({ buckets, known, turns }) => ({
    buckets,
    known: known.map(({ bucket, topic, element, values }, index) => ({ n: index + 1, bucket, topic, element, values })),
    firstNumber: known.length + 1,
    turns: showNumbered(turns),
  }),
  check: ({ rows }, { buckets, known, turns }) => [
    ...checkStated(rows, turns),
    ...rows.flatMap((row, index) => faultsOf(row, known.length + index + 1, buckets)),
  ],
});
