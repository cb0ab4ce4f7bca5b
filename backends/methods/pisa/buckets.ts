import { z } from "zod";
import { judgment } from "../../../models/judgment.js";
import { Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import { Work } from "../parts/work.js";

/** Columns that code gives every row. */
export const GIVEN = ["topic", "element", "month", "year"];

const Word = z.string().regex(/^[a-z][a-z0-9_]{0,39}$/, "must be a snake_case word.");
const isUnique = (named: readonly { name: string }[]) => new Set(named.map(({ name }) => name)).size === named.length;

const Key = z.object({
  name: Word.refine((name) => !GIVEN.includes(name), `cannot be ${GIVEN.join(", ")}: every row has those already.`),
  type: z.enum(["text", "number", "date"]),
  /** Rows conflict only if they agree on every key that identifies. Without a date among those, a series would collapse. */
  identifies: z.boolean(),
});
export type Key = z.infer<typeof Key>;

const Bucket = z.object({
  name: Word,
  focus: Written,
  keys: z.array(Key).min(1).max(16).refine(isUnique, "must have different names."),
});
export type Bucket = z.infer<typeof Bucket>;

export const Buckets = z.array(Bucket).min(1).max(12).refine(isUnique, "must have different names.");

/** The key that dates a bucket's rows. */
export const dateKeyOf = ({ keys }: Bucket): string | undefined => keys.find(({ type }) => type === "date")?.name;

const identity = (name: string, type: Key["type"] = "text"): Key => ({ name, type, identifies: true });
const value = (name: string, type: Key["type"] = "text"): Key => ({ name, type, identifies: false });
const WHO_AND_WHEN = [identity("who"), identity("date", "date")];

/** For a memory with no goal. */
export const GENERAL: Bucket[] = [
  {
    name: "payments",
    focus: "Money spent or received, one row for each payment.",
    keys: [...WHO_AND_WHEN, identity("spent_or_received"), value("amount", "number"), value("amount_unit")],
  },
  {
    name: "events",
    focus: "Things that people did, measured or plan to do, one row for each occasion.",
    keys: [...WHO_AND_WHEN, value("done_or_planned"), value("quantity", "number"), value("quantity_unit")],
  },
  {
    name: "attributes",
    focus: "What lasts about a person or a thing: work, home, relatives, belongings, tastes and aims.",
    keys: [identity("who"), identity("attribute"), value("value")],
  },
];

const designBuckets = judgment({
  name: "design_buckets",
  input: z.object({ goal: z.string() }),
  output: z.object({ buckets: Buckets }),
  prompt: `An assistant with this goal will file what it hears in tables, so that code can count, add up and compare the rows. Design 2 to 5 such buckets. Each has a one-sentence focus, which says what makes one row, and 2 to 6 keys.
- Every row already has a topic and an element, which is the thing that it is about. Add no key for those.
- A key "identifies" if it tells one row from another, such as the person or the date. Two rows about one element that agree on all of those are taken for the same fact. So a bucket of events or readings needs a date that identifies, and a key that is often left unsaid must not identify.
- Whatever may be added up is a "number". Put its unit in its name, or if that varies, add a text key of the same name ending in "_unit".`,
});

const idOf = (view: View, goal: string) => new Work(view.setting).id("buckets", goal);

export async function storedBuckets(view: View, goal: string): Promise<Bucket[] | undefined> {
  const [stored] = await view.get([idOf(view, goal)]);
  return stored && Buckets.parse(stored.payload?.buckets);
}

/** A goal's buckets, which are designed once for each scope and rest on no turn. */
export async function bucketsFor(work: Work, goal: string): Promise<Bucket[]> {
  const stored = await storedBuckets(work, goal);
  if (stored) return stored;
  const { buckets } = await work.judge(designBuckets, { goal });
  const payload = { format: 1, buckets };
  work.put({ id: idOf(work, goal), kind: "buckets", status: "internal", text: goal, sources: [], payload });
  return buckets;
}
