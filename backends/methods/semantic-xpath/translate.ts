import { z } from "zod";
import { messageOf } from "../../../core/errors.js";
import { judgment } from "../../../models/judgment.js";
import type { Node } from "./artifacts.js";
import { parseQuery } from "./parser.js";
import { type Schema, vocabularyOf } from "./schema.js";

const LANGUAGE = `"schema" lists the node types, outermost first, with their attributes, and "artifacts" names the outermost nodes. A query is a row of steps. The examples here use the types Shelf and Book; use only the schema's.
- A step is "/" (children) or "//" (descendants), then a type or *, then an optional position, then an optional score: //Shelf[2]/Book[node~="poetry"].
- A position is [3], [-1] for the last, or [2:4]. It counts all the nodes that the step reaches, so if there are several artifacts, pick one first by attribute="its exact name".
- A score is node~="text" or attribute~="text" for likeness in meaning, or attribute="text" for equality. 1-S is the opposite of S, and scores combine as S*S, (S+S)/2, min(S,S) or max(S,S).
- avg, min, max or gmean of a step scores a node by what it holds. //Shelf[avg(Book[node~="poetry"])] is the shelf that is fullest of poetry, and with max it is the one that holds the best match.`;

const HISTORY = `- A query sees the latest version, unless it names the type Version. Each artifact then holds its Versions, oldest first, with the attributes number, change and date, and each Version holds the contents as they then were. It also holds what it removed, with removed="true": //Version//Book[removed="true"*node~="atlas"].`;

/** Artifacts that the model is told of. */
const NAMED = 50;

interface Context {
  schema: Schema;
  tree: Node;
}

const showContext = ({ schema, tree }: Context) => ({
  schema,
  artifacts: tree.children.slice(-NAMED).map(({ attributes }) => attributes),
});

function faultsOf(query: string, schema: Schema): string[] {
  try {
    parseQuery(query, vocabularyOf(schema));
    return [];
  } catch (error) {
    return [messageOf(error)];
  }
}

export const writeQuery = judgment({
  name: "write_tree_query",
  input: z.custom<Context & { request: string }>(),
  output: z.object({ query: z.string().nullable() }),
  prompt: `Write the query that selects the nodes which a request is about, or null if it is about none of the artifacts. ${LANGUAGE}\n${HISTORY}`,
  show: (input) => ({ ...showContext(input), request: input.request }),
  check: ({ query }, { schema }) => (query === null ? [] : faultsOf(query, schema)),
});
