import type { Judgment } from "../judgment.js";
import type { Repair } from "./prompt.js";

/** `syntax`: no JSON. `shape`: missing or mistyped fields. `value`: a bound or refinement. `check`: `judgment.check`. */
export type Flaw = "syntax" | "shape" | "value" | "check";

export type Verdict<Output> = { flaw?: undefined; reply: unknown; output: Output } | ({ flaw: Flaw } & Repair);

/** Judges the last of a reply's objects that fits the schema, or failing that the last of all. */
export function validate<Input, Output>(
  judgment: Pick<Judgment<Input, Output>, "output" | "check">,
  input: Input,
  objects: unknown[],
): Verdict<Output> {
  const results = objects.map((reply) => ({ reply, parsed: judgment.output.safeParse(reply) }));
  const best = results.findLast(({ parsed }) => parsed.success) ?? results.at(-1);
  if (!best) return { flaw: "syntax", faults: ["The reply was not one valid JSON object."] };
  const { reply, parsed } = best;
  if (!parsed.success) {
    const { issues } = parsed.error;
    const flaw = issues.some(({ code }) => code === "invalid_type") ? "shape" : "value";
    return { flaw, reply, faults: issues.map(({ path, message }) => `${path.join(".") || "reply"}: ${message}`) };
  }
  const faults = judgment.check?.(parsed.data, input) ?? [];
  return faults.length > 0 ? { flaw: "check", reply, faults } : { reply, output: parsed.data };
}
