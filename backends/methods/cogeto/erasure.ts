import { type KeyObject, randomUUID } from "node:crypto";
import type { CallOptions } from "../../../core/backend.js";
import { type Filter, toErasure } from "../../../core/filter.js";
import { idsOf, type MemoryRecord, STATUSES } from "../../../core/record.js";
import type { Handle } from "../parts/method.js";
import { PROGRESS } from "../parts/progress.js";
import type { View } from "../parts/view.js";
import { problemsIn, Receipt, Request, seal } from "./receipts.js";

export interface Erasure {
  /** Forgets, checks that nothing is left, and resolves to the receipt. */
  erase(filter: Filter, options?: CallOptions): Promise<Receipt>;
  /**
   * Finishes erasures that were cut short, and erases `remnants`: records that rest on erased turns. Erased ids that are
   * in the store again, perhaps from a backup, are left alone and listed as `returned`.
   */
  sweep(options?: CallOptions): Promise<{ remnants: string[]; returned: string[] }>;
  /** This scope's receipts, oldest first. */
  receipts(options?: CallOptions): Promise<Receipt[]>;
  /** Checks the stored chain, or a copy of it. */
  verifyReceipts(copy?: readonly Receipt[], options?: CallOptions): Promise<{ valid: boolean; problems: string[] }>;
}

const [PENDING, CONFIRMED] = ["erasure", "receipt"];
const CONTENT: Filter = { status: STATUSES, not: { kind: [PROGRESS, PENDING, CONFIRMED] } };

/** Reads the whole scope, as other methods' records are erased too. */
const stored = ({ setting: { store, call } }: View, filter: Filter) => store.scan({ ...CONTENT, and: [filter] }, call);
const restingOn = (view: View, ids: string[]) => stored(view, { or: [{ ids }, { sources: ids }] });

async function chainOf(view: View): Promise<Receipt[]> {
  const records = await view.scan({ kind: CONFIRMED, status: "internal" });
  // Not parsed: a receipt that has been tampered with is for `verifyReceipts` to report.
  return records.map(({ payload }) => payload as Receipt).sort((a, b) => a.number - b.number);
}

export function erasure({ read, change, memory }: Handle, key?: KeyObject): Erasure {
  async function finish(pending: MemoryRecord, options?: CallOptions): Promise<Receipt> {
    const request = Request.parse(pending.payload);
    await memory.forget({ ids: request.sources }, options);
    const left = idsOf(await read((view) => restingOn(view, request.sources), options));
    await memory.forget({ ids: left }, options);
    return change(async (work) => {
      const [sealed] = await work.scan({ ids: pending.id, kind: CONFIRMED, status: "internal" });
      if (sealed) return Receipt.parse(sealed.payload);
      const receipt = seal(request, new Date().toISOString(), (await chainOf(work)).at(-1), key);
      work.put({ ...pending, kind: CONFIRMED, payload: receipt });
      return receipt;
    }, options);
  }

  return {
    async erase(filter, options) {
      toErasure(filter);
      const requested = new Date().toISOString();
      const pending = await change(async (work) => {
        const sources = idsOf(await stored(work, filter));
        const doomed = await restingOn(work, sources);
        const turns = doomed.filter(({ kind }) => kind === "turn").length;
        const payload: Request = { format: 1, sources, turns, derived: doomed.length - turns, requested };
        const id = work.id(PENDING, randomUUID());
        return work.put({ id, kind: PENDING, status: "internal", text: PENDING, sources: [], payload });
      }, options);
      return finish(pending, options);
    },

    async sweep(options) {
      for (const pending of await memory.scan({ kind: PENDING, status: "internal" }, options)) {
        await finish(pending, options);
      }
      const erased = new Set((await read(chainOf, options)).flatMap(({ sources }) => sources));
      const found = await read((view) => restingOn(view, [...erased]), options);
      const returned = idsOf(found).filter((id) => erased.has(id));
      const isGone = (id: string) => erased.has(id) && !returned.includes(id);
      const remnants = idsOf(found.filter(({ sources }) => sources.some(isGone)));
      await memory.forget({ ids: remnants }, options);
      return { remnants, returned };
    },

    receipts: (options) => read(chainOf, options),

    async verifyReceipts(copy, options) {
      const problems = problemsIn(copy ?? (await read(chainOf, options)), key);
      return { valid: problems.length === 0, problems };
    },
  };
}
