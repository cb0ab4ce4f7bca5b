import { z } from "zod";
import { parse, RecollectError } from "../../core/errors.js";
import { TimeZone } from "../../core/fields.js";
import { holdsUndefined } from "../../core/filter.js";
import { hasMethod, remedyFor } from "../../core/has-method.js";

export interface AdapterOptions {
  /** Your own names for a record's fields, where they are not among the usual ones. */
  fields?: { text?: string; speaker?: string; at?: string; id?: string; session?: string };
  /** The IANA zone of stored times that name none. Default: UTC. */
  timeZone?: string;
}

const FieldNames = z.partialRecord(z.enum(["text", "speaker", "at", "id", "session"]), z.string().min(1));
const Shared = z.strictObject({ fields: FieldNames.optional(), timeZone: TimeZone.optional() });

/** Validates an adapter's options. A misspelt or unset filter is refused, as it would show every user's memory. */
export function readOptions<Own extends z.ZodRawShape>(adapter: string, given: object, own: Own) {
  const options = parse(Shared.extend(own), given, `${adapter} options`);
  const unset = Object.entries(given).find(([name, value]) => name in own && holdsUndefined(value));
  if (!unset) return options;
  throw new RecollectError(
    "INVALID_INPUT",
    `${adapter} options, "${unset[0]}": is or holds undefined, which would widen the search. Give a value, or leave it out.`,
  );
}

export function requireMethod(store: unknown, method: string, adapter: string, wanted: string): void {
  if (hasMethod(store, method)) return;
  const remedy = remedyFor(store, `This has no ${method} function.`);
  throw new RecollectError("INVALID_INPUT", `${adapter} needs ${wanted}. ${remedy}`);
}
