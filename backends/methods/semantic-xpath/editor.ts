import type { MemoryRecord } from "../../../core/record.js";
import { idsOf } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import type { Revision } from "../parts/tree.js";
import { timeOf } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { type Artifacts, labelOf, type Stored } from "./artifacts.js";
import { type Schema, tidy } from "./schema.js";
import type { Tree } from "./select.js";

type Turns = readonly MemoryRecord[];

/** Stages insertions, changes and removals of nodes, which it knows by their ids. */
export class Editor {
  private readonly inserted = new Set<string>();

  constructor(
    private readonly work: Work,
    private readonly artifacts: Artifacts,
    private readonly schema: Schema,
  ) {}

  /** Puts a tree last under `parent`, or just before one of its children. Gives the id of its top node. */
  insert({ type, attributes, children = [] }: Tree, parent: string | null, by: Turns, before?: string): string {
    const value = {
      type,
      attributes: tidy(this.schema, type, attributes),
      parent,
      rank: this.rank(parent, by, before),
    };
    // The same edit gives the same id when its turns are worked through again, and twins within it do not.
    let node = contentId(parent, type, value.attributes, idsOf(by));
    while (this.inserted.has(node)) node = contentId(node);
    this.inserted.add(node);
    this.revise(node, value, by);
    for (const child of children) this.insert(child, node, by);
    return node;
  }

  /** An empty attribute is cleared, and one that is not given stays. */
  change(node: string, changes: Tree["attributes"], by: Turns): void {
    const value = this.living(node)?.value;
    if (!value) return;
    const attributes = tidy(this.schema, value.type, { ...Object.fromEntries(value.attributes), ...changes });
    if (JSON.stringify(attributes) !== JSON.stringify(value.attributes))
      this.revise(node, { ...value, attributes }, by);
  }

  remove(node: string, by: Turns): void {
    const value = this.living(node)?.value;
    if (!value) return;
    for (const child of this.childrenOf(node)) this.remove(child.node, by);
    this.revise(node, value, by, true);
  }

  private living(node: string | null): Revision<Stored> | undefined {
    const head = node === null ? undefined : this.artifacts.head(node);
    return head?.removed ? undefined : head;
  }

  private childrenOf(parent: string | null): Revision<Stored>[] {
    return this.artifacts.at().filter(({ value, removed }) => value.parent === parent && !removed);
  }

  /** A node that goes last is ranked by the time in seconds, and so comes after siblings that have not been read. */
  private rank(parent: string | null, by: Turns, before?: string): number {
    const siblings = this.childrenOf(parent);
    const next = siblings.find(({ node }) => node === before)?.value.rank;
    const previous = Math.max(
      0,
      ...siblings.map(({ value }) => value.rank).filter((rank) => rank < (next ?? Infinity)),
    );
    return next === undefined
      ? Math.max(previous + 1, ...by.map((turn) => Math.floor(timeOf(turn) / 1_000)))
      : (previous + next) / 2;
  }

  private revise(node: string, value: Stored, by: Turns, removed = false): void {
    const context: Revision<Stored>[] = [];
    for (let above = this.living(value.parent); above; above = this.living(above.value.parent)) context.unshift(above);
    if (value.parent !== null && context.length === 0) return;
    const path = [...context.map((above) => above.value), value].map(labelOf).join(" > ");
    const details = value.attributes.slice(1).map(([name, text]) => `${name}: ${text}`);
    const text = `${removed ? "Removed: " : ""}${path}${details.length > 0 ? ` (${details.join("; ")})` : ""}`;
    this.artifacts.revise(this.work, { node, value, text, by, removed, context });
  }
}
