import { z } from "zod";
import { isObject } from "../../core/fields.js";

export interface ReplySchema {
  name: string;
  json: Record<string, unknown>;
  /** Whether it meets OpenAI's strict mode: every object closed, and every field required. */
  strict: boolean;
}

type Node = z.core.JSONSchema.BaseSchema;

/** Anchored, with no escapes, groups or choices. Servers refuse other patterns, or disagree on what they match. */
const PLAIN_PATTERN = /^\^[^\\|(]*\$$/;
/** llama.cpp writes a rule for each repetition, and refuses a grammar with more than about 2,000. */
const LONGEST_BOUND = 1_000;

/** Leaves only what every server reads alike. Validation still holds a reply to the rest. */
function makePortable(node: Node): void {
  if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
  if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
  if (node.pattern && !PLAIN_PATTERN.test(node.pattern)) delete node.pattern;
  if (Number(node.maxLength) > LONGEST_BOUND) delete node.maxLength;
  if (Number(node.maxItems) > LONGEST_BOUND) delete node.maxItems;
  if (node.oneOf) {
    // Strict mode has no `oneOf`, and a discriminated union's branches exclude each other anyway.
    node.anyOf = node.oneOf;
    delete node.oneOf;
  }
  // Gemini has no `const` and no list of types, also behind an OpenAI-compatible endpoint.
  if (node.const !== undefined) {
    node.enum = [node.const];
    delete node.const;
  }
  if (Array.isArray(node.type)) {
    node.anyOf = node.type.map((type) => ({ type }));
    delete node.type;
  }
}

/** Visits a schema and every schema inside it. */
function visit(node: unknown, change: (node: Node) => void): void {
  if (!isObject(node)) return;
  change(node);
  const named = [node.properties, node.$defs].flatMap((group) => Object.values(group ?? {}));
  const unnamed = [node.items, node.prefixItems, node.additionalProperties, node.propertyNames, node.anyOf, node.allOf];
  for (const inner of [...named, ...unnamed.flat()]) visit(inner, change);
}

/** The JSON Schema of what a model must write, without the keywords that only cost tokens. */
export function replySchema(name: string, output: z.ZodType): ReplySchema {
  let strict = true;
  const { $schema: _, ...json } = z.toJSONSchema(output, { io: "input", unrepresentable: "any" });
  visit(json, (node) => {
    makePortable(node);
    if (node.type !== "object") return;
    node.additionalProperties ??= false;
    const optional = Object.keys(node.properties ?? {}).some((field) => !node.required?.includes(field));
    if (optional || node.additionalProperties !== false) strict = false;
  });
  return { name, json, strict };
}

/** The schema with a bound on every list that has none. With no `bound`, every list is left open. */
export function withListBound(schema: ReplySchema, bound: number | undefined): ReplySchema {
  const json = structuredClone(schema.json);
  visit(json, (node) => {
    if (bound === undefined) delete node.maxItems;
    else if (node.type === "array") node.maxItems ??= Math.max(bound, node.minItems ?? 0);
  });
  return { ...schema, json };
}
