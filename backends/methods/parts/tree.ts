import { z } from "zod";
import { derive } from "../../../core/derive.js";
import type { JsonObject } from "../../../core/fields.js";
import { chronologically, distinct, idsOf, type MemoryRecord, type Position } from "../../../core/record.js";
import { supersede } from "./links.js";
import type { View } from "./view.js";
import type { Work } from "./work.js";

/*
 * A tree is stored as the revisions of its nodes, one record each, and any version is worked out on reading. So an edit
 * writes only the nodes that it touches, and forgetting a turn erases only the revisions that drew on it.
 */
const Stored = z.object({
  format: z.literal(1),
  node: z.string(),
  value: z.unknown(),
  /** A tombstone keeps the value that the node last had. */
  removed: z.boolean(),
  /** The turns that asked for this revision, as opposed to those that it inherits. */
  by: z.array(z.string()),
  /** The turn that names its version, and its place among that version's revisions. */
  turn: z.object({
    id: z.string(),
    at: z.string().optional(),
    session: z.string().optional(),
    sequence: z.int().optional(),
  }),
  step: z.int(),
});

export type Revision<Value> = Omit<z.infer<typeof Stored>, "value"> & { value: Value; record: MemoryRecord };

export interface Edit<Value> {
  node: string;
  value: Value;
  /** What search matches and controllers read. */
  text: string;
  by: readonly MemoryRecord[];
  removed?: boolean;
  /** Other nodes that the text draws on, such as its ancestors. */
  context?: readonly Revision<Value>[];
  /** The turns that it rests on, where it is known to draw on fewer than the revisions before it did. */
  sources?: string[];
}

const inOrder = <Value>(a: Revision<Value>, b: Revision<Value>) => chronologically(a.turn, b.turn) || a.step - b.step;

/** Every turn that changed the tree makes a version. A method that uses one `keeps` its revisions. */
export class VersionedTree<Value extends JsonObject> {
  /** Oldest first, staged ones included. */
  readonly revisions: Revision<Value>[];

  private constructor(
    private readonly kind: string,
    private readonly stored: readonly Revision<Value>[],
  ) {
    this.revisions = stored.toSorted(inOrder);
  }

  static async read<Value extends JsonObject>(view: View, kind: string, Value: z.ZodType<Value>) {
    return VersionedTree.of(await view.scan({ kind, status: ["active", "superseded"] }), kind, Value);
  }

  /** The part of a tree that these records hold. To be revised, a node needs its latest revision among them. */
  static of<Value extends JsonObject>(records: readonly MemoryRecord[], kind: string, Value: z.ZodType<Value>) {
    const Payload = Stored.extend({ value: Value });
    const revisions = records.map((record) => ({ ...Payload.parse(record.payload), record }) as Revision<Value>);
    return new VersionedTree(kind, revisions);
  }

  /** Each node's latest revision, tombstones included: now, or just after a turn. */
  at(turn?: Position): Revision<Value>[] {
    const made = this.revisions.filter((revision) => !turn || chronologically(revision.turn, turn) <= 0);
    return [...new Map(made.map((revision) => [revision.node, revision])).values()];
  }

  head(node: string): Revision<Value> | undefined {
    return this.revisions.findLast((revision) => revision.node === node);
  }

  /** Stages a node's next revision. Turns that are worked through again do not make the same edit twice. */
  revise(work: Work, { node, value, text, by, removed = false, context = [], sources }: Edit<Value>): void {
    if (this.stored.some((made) => made.node === node && by.every(({ id }) => made.by.includes(id)))) return;
    const previous = this.head(node);
    const basis = previous ? [previous, ...context] : context;
    const last = [...by, ...basis.map(({ turn }) => turn)].sort(chronologically).at(-1);
    const turn = Stored.shape.turn.parse(last);
    const step = 1 + (this.revisions.findLast((made) => made.turn.id === turn.id)?.step ?? 0);
    const stored = { format: 1 as const, node, value, removed, by: idsOf(by), turn, step };
    const draft = derive(this.kind, text, [...basis.map(({ record }) => record), ...by], sources && { sources });
    // A node outlives the turn that wrote it, so a bare "Friday" in it is a label, and only a full date is a date.
    const happened = draft.happened?.filter(({ phrase }) => /\d{4}/.test(phrase));
    const record = work.put({
      ...draft,
      id: work.id(this.kind, node, turn.id, step),
      text,
      happened: happened?.length ? happened : undefined,
      payload: stored as JsonObject,
    });
    const revision = { ...stored, record: previous ? supersede(work, previous.record, record) : record };
    this.revisions.splice(this.revisions.findLastIndex((made) => inOrder(made, revision) < 0) + 1, 0, revision);
  }
}

/** The turns that made these revisions' versions, oldest first. */
export const versionsOf = <Value>(revisions: readonly Revision<Value>[]): Position[] =>
  distinct(revisions.map(({ turn }) => turn)).sort(chronologically);
