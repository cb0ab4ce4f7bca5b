import { z } from "zod";
import type { MemoryRecord } from "../../../core/record.js";
import { isBareWeekday } from "../../../core/time/phrases.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { citedTurns, DATES_RULE, showNumbered } from "../parts/turns.js";
import type { Node } from "./artifacts.js";
import type { Editor } from "./editor.js";
import { nodeFaults, type Schema } from "./schema.js";

const Attributes = z.array(z.object({ name: z.string(), value: z.string() }));
const turns = z.array(z.int()).min(1);

const Edit = z.discriminatedUnion("op", [
  z.object({
    op: z.literal("insert"),
    n: z.int(),
    parent: z.int().nullable(),
    before: z.int().nullable(),
    type: z.string(),
    attributes: Attributes,
    turns,
  }),
  z.object({ op: z.literal("change"), n: z.int(), attributes: Attributes, turns }),
  z.object({ op: z.literal("remove"), n: z.int(), turns }),
]);
export type Edit = z.infer<typeof Edit>;

export interface Scene {
  schema: Schema;
  /** In tree order, each with its ancestors. */
  nodes: readonly Node[];
  /** What was said just before the turns. */
  earlier: readonly MemoryRecord[];
  turns: readonly MemoryRecord[];
}

export const attributesOf = (edit: Edit): Record<string, string> =>
  Object.fromEntries(edit.op === "remove" ? [] : edit.attributes.map(({ name, value }) => [name, value]));

function faultsOf(edits: readonly Edit[], { schema, nodes }: Scene): string[] {
  const known = new Map(
    nodes.map(({ type, attributes, parent }, index) => [index + 1, { type, attributes, parent: parent?.type }]),
  );
  return edits.flatMap((edit) => {
    const node = known.get(edit.n);
    if (edit.op !== "insert") {
      if (!node) return [`There is no node ${edit.n}.`];
      const attributes = { ...node.attributes, ...attributesOf(edit) };
      return edit.op === "remove" ? [] : nodeFaults(schema, node.type, attributes, node.parent || undefined);
    }
    if (node) return [`A new node needs a new number, and ${edit.n} is taken.`];
    const stray = [edit.parent, edit.before].find((n) => n !== null && !known.has(n));
    if (stray !== undefined) return [`There is no node ${stray}. Insert a node before those that it holds.`];
    const added = {
      type: edit.type,
      attributes: attributesOf(edit),
      parent: known.get(edit.parent ?? Number.NaN)?.type,
    };
    known.set(edit.n, added);
    return nodeFaults(schema, added.type, added.attributes, added.parent);
  });
}

/** With no tense to go by, a bare weekday is read as the one just gone. In a plan it seldom is, so the model decides. */
const withoutPastWeekdays = (turn: MemoryRecord): MemoryRecord => ({
  ...turn,
  happened: turn.happened?.filter((time) => time.to > (turn.at ?? "") || !isBareWeekday(time)),
});

export const writeEdits = judgment({
  name: "edit_tree",
  input: z.custom<Scene>(),
  output: z.object({ edits: z.array(Edit) }),
  prompt: `You keep the artifacts that people build up and revise as they talk, such as plans, schedules, lists and drafts of documents, as trees. Give the edits that these turns call for, in the order said. Talk that neither starts nor changes such an artifact needs none, nor does a question, a taste, a mere hope, a report of what was spent or measured, a suggestion that is turned down, or what the nodes already say. An empty list is a fine reply. "earlier" turns only explain what the others refer to.
"schema" lists the node types, outermost first, with their attributes. Only the first type has no parent, a node holds only later types, and every node needs its first attribute.
- "insert" adds a node under "parent": last, or just "before" one of its children. "n" is a new number, by which later edits can refer to it.
- "change" sets the given attributes of node "n". An empty value clears one.
- "remove" takes out node "n" with all that it holds. Remove only what a speaker clearly gives up, and nothing if it is unclear which node is meant. To move a node, remove it and insert it.
- Where the schema allows, a person has one list of things to do and one calendar of appointments, and what they mention even in passing goes there. A task that is finished or dropped is removed from that list. A document is an artifact of its own, named by its kind and subject, with a node for each section and, within that, one for each entry that could be changed by itself.
- Keep the speakers' own names and numbers, and leave out attributes that were not said. ${DATES_RULE}
- "turns" holds the numbers of the turns that the edit is taken from.`,
  show: ({ schema, nodes, earlier, turns }) => ({
    schema,
    nodes: nodes.map(({ type, attributes, parent }, index) => ({
      n: index + 1,
      parent: (parent && nodes.indexOf(parent) + 1) || undefined,
      type,
      attributes,
    })),
    earlier: showNumbered(earlier.map(withoutPastWeekdays)),
    turns: showNumbered(turns.map(withoutPastWeekdays), earlier.length + 1),
  }),
  check: ({ edits }, scene) => [
    ...edits.flatMap((edit) => strayNumbers(edit.turns, scene.earlier.length + scene.turns.length, "turn")),
    ...faultsOf(edits, scene),
  ],
});

/** `existing` gives, by their numbers, the nodes to be inserted that the artifacts hold already. */
export function applyEdits(
  editor: Editor,
  edits: readonly Edit[],
  { nodes, earlier, turns }: Scene,
  existing: ReadonlyMap<number, string>,
): void {
  const ids = new Map<number | null, string | undefined>(nodes.map((node, index) => [index + 1, node.revision?.node]));
  const isHolder = ({ n }: Edit) => edits.some((other) => other.op === "insert" && other.parent === n);
  for (const edit of edits) {
    // The earlier turns have had their edits.
    if (edit.turns.every((number) => number <= earlier.length) && !(edit.op === "insert" && isHolder(edit))) continue;
    if (edit.op === "insert" && existing.has(edit.n)) ids.set(edit.n, existing.get(edit.n));
    const [node = "", attributes] = [ids.get(edit.n), attributesOf(edit)];
    const by = citedTurns(Object.values(attributes).join(", "), edit.turns, [...earlier, ...turns]);
    if (edit.op === "remove") editor.remove(node, by);
    else if (edit.op === "change" || existing.has(edit.n)) editor.change(node, attributes, by);
    else
      ids.set(edit.n, editor.insert({ ...edit, attributes }, ids.get(edit.parent) ?? null, by, ids.get(edit.before)));
  }
}
