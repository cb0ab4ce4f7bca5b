import { isObject } from "../../core/fields.js";

type Node = Record<string, unknown>;

/** Gemini answers any keyword that it does not know with a 400. Long bounded lists give it "too many states". */
const KEYWORDS = ["type", "description", "minimum", "maximum", "minItems", "required"];

/** A JSON Schema in Gemini's own form, a part of OpenAPI's. What it cannot say is left to our validation. */
export function geminiSchema(node: Node): Node {
  if (Array.isArray(node.anyOf)) {
    const branches = node.anyOf.filter(isObject).filter(({ type }) => type !== "null");
    const [only, ...others] = branches.map(geminiSchema);
    return {
      ...(others.length > 0 ? { anyOf: [only, ...others] } : only),
      ...(node.description !== undefined && { description: node.description }),
      ...(branches.length < node.anyOf.length && { nullable: true }),
    };
  }
  const schema = Object.fromEntries(Object.entries(node).filter(([keyword]) => KEYWORDS.includes(keyword)));
  if (node.type === "string" && node.enum) schema.enum = node.enum;
  if (isObject(node.items)) schema.items = geminiSchema(node.items);
  if (isObject(node.properties)) {
    const fields = Object.entries(node.properties);
    schema.properties = Object.fromEntries(fields.map(([name, field]) => [name, geminiSchema(field as Node)]));
    // Left to itself it writes fields in alphabetical order, and so would answer before it had cited.
    schema.propertyOrdering = fields.map(([name]) => name);
  }
  return schema;
}
