import { z } from "zod";
import { RecollectError } from "../../core/errors.js";
import { compact, Instant, JsonData, TimeZone } from "../../core/fields.js";
import { distinct, type MemoryRecord, RecordFields } from "../../core/record.js";

const Label = z.union([z.string(), z.number()]).transform(String);
/** A field of another store's record that we cannot read is dropped, and the record is kept. */
const lenient = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
const { happened, valid, status, successor, links, tags, weight, sequence } = RecordFields.shape;

const Found = z.array(
  z.object({
    id: Label,
    kind: z.string().catch("turn"),
    text: z.string(),
    sources: lenient(z.array(Label)),
    speaker: lenient(Label),
    at: lenient(Instant),
    timeZone: lenient(TimeZone),
    session: lenient(Label),
    sequence: lenient(sequence),
    happened: lenient(happened),
    valid: lenient(valid),
    status: lenient(status),
    successor: lenient(successor),
    links: lenient(links),
    tags: lenient(tags),
    weight: lenient(weight),
    metadata: lenient(JsonData),
    payload: lenient(JsonData),
    score: lenient(z.number()),
    similarity: lenient(z.number()),
  }),
);

/** Turns what any backend returned into whole, plain records. */
export function toRecords(found: unknown): MemoryRecord[] {
  const parsed = Found.safeParse(found);
  if (parsed.success)
    return distinct(parsed.data.map((record) => compact({ ...record, sources: record.sources ?? [record.id] })));
  throw new RecollectError(
    "BACKEND_FAILED",
    "The backend must resolve to a list of records, each with an id and a text.",
    {
      cause: parsed.error,
    },
  );
}
