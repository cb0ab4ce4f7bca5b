import { linksIn, misreadingsIn } from "../../controllers/goal-mem/recheck.js";
import type { Backend, CallOptions } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import { TimeZone, toIso } from "../../core/fields.js";
import { hasMethod } from "../../core/has-method.js";
import { Proof, problemsOf } from "../../core/proof.js";
import type { MemoryRecord } from "../../core/record.js";
import { Meter } from "../../core/usage.js";
import { laterThan } from "../hops.js";
import { Lookup } from "../runtime/lookup.js";

const Given = Proof.extend({ timeZone: TimeZone });

function read(given: unknown): Proof | string[] {
  try {
    const { data, error } = Given.safeParse(given);
    return data ?? error.issues.slice(0, 5).map(({ path, message }) => `${["proof", ...path].join(".")}: ${message}`);
  } catch {
    return ["proof: it cannot be read as JSON data."];
  }
}

/**
 * Rechecks a proof against memory as it is now, with no model: its structure, records, quotes, bindings and
 * answer, and that no later record plainly replaces a step.
 * A malformed proof is invalid, never an error. It rejects only if the backend does.
 */
export async function verifyProof(
  proof: unknown,
  backend: Backend,
  { signal }: Pick<CallOptions, "signal"> = {},
): Promise<{ valid: boolean; problems: string[] }> {
  if (!hasMethod(backend, "search")) {
    throw new RecollectError("INVALID_INPUT", "verifyProof needs the backend that the proof was made from.");
  }
  const parsed = read(proof);
  if (Array.isArray(parsed)) return { valid: false, problems: parsed };

  const clock = { now: toIso(Date.now()), timeZone: parsed.timeZone };
  const quotes = new Map(parsed.steps.flatMap(({ source }) => (source ? [[source.id, source.quote]] : [])));
  const records: MemoryRecord[] = [];
  for (const [id, quote] of quotes) {
    // A backend that can only search is asked for the quote.
    const memory = new Lookup(backend, new Meter({}, signal), clock, quote.trim() || id);
    if (id.trim()) records.push(...(await memory.get([id])));
  }
  const problems = [...problemsOf(parsed, records), ...misreadingsIn(parsed, records)];
  for (const link of linksIn(parsed, records, clock.now)) {
    const [later] = await laterThan(new Lookup(backend, new Meter({}, signal), clock, link.quote), link);
    if (later) problems.push(`Step ${link.step + 1}: record ${JSON.stringify(later.id)} has since replaced it.`);
  }
  return { valid: problems.length === 0, problems };
}
