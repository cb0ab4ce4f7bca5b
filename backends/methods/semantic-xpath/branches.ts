import { distinct, type MemoryRecord } from "../../../core/record.js";
import type { View } from "../parts/view.js";
import { type Artifacts, BY, nodeIndex, placeOf, toArtifacts } from "./artifacts.js";

/** The parts of the artifacts that have been read so far, as they now stand. Each node comes with its ancestors. */
export class Branches {
  private readonly byNode = new Map<string, MemoryRecord>();

  constructor(private readonly view: View) {}

  get artifacts(): Artifacts {
    return toArtifacts([...this.byNode.values()]);
  }

  async add(records: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
    for (const record of records) this.byNode.set(placeOf(record).node, record);
    const unread = records.flatMap((record) => placeOf(record).value.parent ?? []).filter((id) => !this.byNode.has(id));
    if (unread.length > 0) await this.add(await nodeIndex.find(this.view, [unread.map(BY.node)]));
    return distinct(records);
  }

  /** The outermost node above a revision that has been read. */
  rootOf(record: MemoryRecord): MemoryRecord {
    const parent = this.byNode.get(placeOf(record).value.parent ?? "");
    return parent ? this.rootOf(parent) : record;
  }

  /** Reads what these nodes hold. `null` holds the artifacts. */
  async children(parents: readonly (string | null)[], limit?: number): Promise<MemoryRecord[]> {
    return this.add(await nodeIndex.find(this.view, [parents.map(BY.parent)], { limit }));
  }

  /** Reads up to `limit` of the nodes under these, level by level. */
  async descendants(nodes: readonly string[], limit?: number): Promise<MemoryRecord[]> {
    if (nodes.length === 0 || (limit !== undefined && limit <= 0)) return [];
    const level = await this.children(nodes, limit);
    const held = level.map((record) => placeOf(record).node);
    return [...level, ...(await this.descendants(held, limit && limit - level.length))];
  }
}
