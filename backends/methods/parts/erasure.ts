import { unchanged, untilUndisturbed } from "../../../core/conditional.js";
import { sourcesOf } from "../../../core/derive.js";
import { compact } from "../../../core/fields.js";
import { type Filter, toErasure } from "../../../core/filter.js";
import { idsOf, type MemoryRecord, STATUSES } from "../../../core/record.js";
import { SUPERSEDES } from "./links.js";
import { isProgress, pendingAmong, readBacklog, receiptId, release, writeBacklog } from "./progress.js";
import { DERIVED, type Setting, tagOf } from "./view.js";

/** The method's records, of any status, that rest on one of these turns. */
const restingOn = async ({ method, store, call }: Setting, sources: readonly string[]) =>
  sources.length === 0 ? [] : store.scan({ tags: tagOf(method), status: STATUSES, sources }, call);

/** The turns that share a record with one of these, and so are pending again if it goes. */
export const companions = async (setting: Setting, turns: readonly string[]): Promise<string[]> =>
  sourcesOf(await restingOn(setting, turns));

/** Drops links to erased records, and revives what has lost its successor, for every method in the scope. */
export const mend = (setting: Setting, erased: readonly string[] = []): Promise<void> =>
  untilUndisturbed(() => mendOnce(setting, erased));

async function mendOnce({ store, call }: Setting, erased: readonly string[]): Promise<void> {
  const gone = new Set(erased);
  const touched = await store.scan(
    { tags: DERIVED, status: STATUSES, or: [{ status: "superseded" }, { linksTo: erased }] },
    call,
  );
  const successors = touched.flatMap(({ successor }) => successor ?? []);
  const living = new Set(idsOf(await store.get(successors, call)));
  const isOrphan = ({ successor }: MemoryRecord) => successor !== undefined && !living.has(successor);
  const orphans = idsOf(touched.filter(isOrphan));
  const later = orphans.length > 0 ? await store.scan({ status: STATUSES, linksTo: orphans }, call) : [];

  const put = touched.flatMap((record): MemoryRecord[] => {
    const links = record.links?.filter(({ to }) => !gone.has(to));
    if (!isOrphan(record)) return links?.length === record.links?.length ? [] : [{ ...record, links }];
    const heir = later.find(({ links }) => links?.some(({ type, to }) => type === SUPERSEDES && to === record.id));
    const valid = compact({ ...record.valid, to: heir?.at });
    const status = heir ? record.status : undefined;
    return [{ ...record, links, status, successor: heir?.id, valid: valid.from || valid.to ? valid : undefined }];
  });
  if (put.length > 0)
    await store.write({ put: put.map(compact) }, { ...call, expect: unchanged([...touched, ...later]) });
}

/** Clears what rests on pending turns alone, which working through them is about to make again. */
export async function retract(setting: Setting, pending: readonly string[], keeps?: (record: MemoryRecord) => boolean) {
  const { method, store, call } = setting;
  const removed = await untilUndisturbed(async () => {
    const records = await restingOn(setting, pending);
    if (records.length === 0) return [];
    // Another process may have worked through some of them since.
    const turns = new Set(idsOf(await pendingAmong(setting, pending)));
    const remove = idsOf(records.filter((record) => record.sources.every((id) => turns.has(id)) && !keeps?.(record)));
    const receipts = [...turns].map((turn) => receiptId(method, turn));
    if (remove.length > 0) await store.write({ remove }, { ...call, expect: unchanged([], receipts) });
    return remove;
  });
  if (removed.length > 0) await mend(setting, removed);
}

export async function forget(setting: Setting, filter: Filter): Promise<string[]> {
  const { store, call } = setting;
  toErasure(filter);
  const matched = await store.scan({ status: STATUSES, and: [filter] }, call);
  const turns = new Set(idsOf(matched.filter(({ kind }) => kind === "turn")));
  const waiting = [...(await readBacklog(setting)), ...(await companions(setting, [...turns]))];
  const unwanted = matched.filter(
    ({ tags, sources }) => tags?.includes(DERIVED) && !sources.some((id) => turns.has(id)),
  );
  await release(setting, idsOf(unwanted));

  const erased = (await store.forget(filter, call)).filter((id) => !isProgress(id));
  if (erased.length === 0) return erased;
  await mend({ ...setting, call: { onWarning: call.onWarning } }, erased);
  await writeBacklog(setting, waiting);
  return erased;
}
