import { isProgress } from "../../backends/methods/parts/progress.js";
import { restored } from "../../controllers/text2mem/edits.js";
import { type Acting, governanceOf, governed, guard, type Touch } from "../../controllers/text2mem/governance.js";
import { fallenAmong, originalsBehind } from "../../core/lineage.js";
import { idsOf, isHidden, type MemoryRecord } from "../../core/record.js";
import type { Workspace } from "./workspace.js";

const statusOf = ({ status = "active" }: MemoryRecord) => status;

/** Stages changes with all that follows from them. Every record that is touched must allow it. */
export class Effects {
  constructor(
    private readonly space: Workspace,
    private readonly acting: Acting,
  ) {}

  edit(records: readonly MemoryRecord[], change: (record: MemoryRecord) => MemoryRecord, touch: Touch = "alter") {
    return records.map((record) => {
      guard(record, touch, this.acting);
      const after = change(record);
      this.space.set(record.id, record, after);
      return after;
    });
  }

  /** Ids come from content, so one that is stored already is the same record, and keeps what was done to it since. */
  async create(records: readonly MemoryRecord[]): Promise<void> {
    const known = await this.space.get(records.map(({ id }) => id));
    this.edit(known.filter(isHidden), restored);
    const ids = new Set(known.map(({ id }) => id));
    for (const record of records) if (!ids.has(record.id)) this.space.set(record.id, undefined, record);
  }

  /** Deleting hides all that rests on a record. Archiving hides what has no active turn left to rest on. */
  async hide(records: readonly MemoryRecord[], status: "archived" | "deleted"): Promise<void> {
    const hidden = (followed?: boolean) => (record: MemoryRecord) => governed({ ...record, status }, { followed });
    const shown = records.filter((record) => record.status !== "deleted");
    this.edit(shown, hidden());
    const dependents = await this.space.watchedDependents(status === "deleted" ? records : shown);
    const resting = dependents.filter((record) => statusOf(record) === "active");
    const active = await this.sourcesWith("active", resting);
    const follows = ({ sources }: MemoryRecord) => status === "deleted" || !sources.some((id) => active.has(id));
    await this.uncover(dependents.filter(follows), records);
    this.edit(resting.filter(follows), hidden(true));
  }

  async restore(records: readonly MemoryRecord[]): Promise<void> {
    const hidden = records.filter((record) => isHidden(record) || (!record.status && governanceOf(record).expired));
    this.edit(hidden, restored);
    const followers = (await this.space.dependents(hidden)).filter((record) => governanceOf(record).followed);
    const deleted = await this.sourcesWith("deleted", followers);
    const freed = followers.filter(({ sources }) => !sources.some((id) => deleted.has(id)));
    this.edit(freed, restored);
  }

  /** Archives what was written from these records' old words, and lets memory methods work through them again. */
  async outdate(records: readonly MemoryRecord[]): Promise<void> {
    const resting = await this.space.watchedDependents(records);
    await this.uncover(resting, []);
    const stale = resting.filter((record) => statusOf(record) === "active" || governanceOf(record).followed);
    this.edit(stale, (record) => governed({ ...record, status: record.status ?? "archived" }, { followed: undefined }));
    for (const receipt of resting) if (isProgress(receipt.id)) this.space.set(receipt.id, receipt, undefined);
  }

  /** Erases records and all that rests on them. With `leave`, each gives way to what that makes of it. */
  async erase(records: readonly MemoryRecord[], leave?: (record: MemoryRecord) => MemoryRecord): Promise<void> {
    await this.release(records);
    const resting = await this.space.dependents(records);
    await this.uncover(fallenAmong([...records, ...resting]), records);
    for (const record of [...resting, ...(leave ? [] : records)]) {
      guard(record, "alter", this.acting);
      this.space.set(record.id, record, undefined);
    }
    if (leave) this.edit(records, leave);
    this.space.erased = [...this.space.erased, ...idsOf(records)];
  }

  /** Brings back the originals that a merge hid behind one of the `fallen` records, apart from the `targets`. */
  private async uncover(fallen: readonly MemoryRecord[], targets: readonly MemoryRecord[]): Promise<void> {
    const meant = new Set(idsOf(targets));
    const originals = await originalsBehind(fallen, (ids) => this.space.get(ids.filter((id) => !meant.has(id))));
    // No lock or permission is meant to keep a record out of sight.
    for (const record of originals) this.space.set(record.id, record, { ...record, status: undefined });
  }

  /** Frees a method's receipts from the records that go for their own sake, so that it does not write those again. */
  private async release(records: readonly MemoryRecord[]): Promise<void> {
    const leaving = new Set(idsOf(records));
    const alone = records.filter(({ sources }) => !sources.some((id) => leaving.has(id)));
    const unwanted = new Set(idsOf(alone));
    for (const receipt of (await this.space.dependents(alone)).filter(({ id }) => isProgress(id))) {
      this.space.set(receipt.id, receipt, { ...receipt, sources: receipt.sources.filter((id) => !unwanted.has(id)) });
    }
  }

  private async sourcesWith(status: string, records: readonly MemoryRecord[]): Promise<Set<string>> {
    const sources = await this.space.get(records.flatMap(({ sources }) => sources));
    return new Set(sources.filter((source) => statusOf(source) === status).map(({ id }) => id));
  }
}
