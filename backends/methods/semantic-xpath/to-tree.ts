import { z } from "zod";
import { parse, RecollectError } from "../../../core/errors.js";
import { Shallow } from "../../../core/fields.js";
import { nodeFaults, type Schema } from "./schema.js";
import type { Tree } from "./select.js";

const Given: z.ZodType<Tree> = z.lazy(() =>
  z.object({ type: z.string(), attributes: z.record(z.string(), z.string()), children: z.array(Given).optional() }),
);

export function toTree(given: unknown, schema: Schema): Tree {
  const tree = parse(Shallow.pipe(Given), given, "tree");
  (function check({ type, attributes, children = [] }: Tree, place: string, parent?: string) {
    const [fault] = nodeFaults(schema, type, attributes, parent);
    if (fault) throw new RecollectError("INVALID_INPUT", `${place}: ${fault}`);
    for (const [index, child] of children.entries()) check(child, `${place}.children.${index}`, type);
  })(tree, "tree");
  return tree;
}

/** A tree as the text of the turn that it rests on. */
export const outline = ({ type, attributes, children = [] }: Tree, indent = ""): string =>
  [
    `${indent}${type}: ${Object.values(attributes).join(", ")}`,
    ...children.map((child) => outline(child, `${indent}  `)),
  ].join("\n");
