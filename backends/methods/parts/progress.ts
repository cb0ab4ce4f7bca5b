import { unchanged, untilUndisturbed } from "../../../core/conditional.js";
import { sourcesOf } from "../../../core/derive.js";
import { compact } from "../../../core/fields.js";
import type { Filter } from "../../../core/filter.js";
import { chronologically, distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import type { Setting } from "./view.js";
import type { Work } from "./work.js";

/*
 * A turn is done when it has a receipt. A receipt rests on its turn and on every record that the turn shares with
 * others, so when the store erases such a record it erases the receipts too, and the surviving turns are pending again.
 * The backlog lists pending turns so that `add` need not look for them. It is only a hint: `flush` checks every turn.
 */
export const PROGRESS = "progress";
const PAGE = 2_000;
const BACKLOG = 1_000;
/** The turns that a search checks at each end of a history. */
const CHECKED = 500;

export const isProgress = (id: string): boolean => /^progress:\w+:([0-9a-f]{16}|backlog)$/.test(id);
export const receiptId = (method: string, turn: string) => `${PROGRESS}:${method}:${contentId(turn)}`;
const backlogId = (method: string) => `${PROGRESS}:${method}:backlog`;

const note = (id: string, sources: string[]): MemoryRecord => ({
  id,
  kind: PROGRESS,
  status: "internal",
  text: PROGRESS,
  sources,
  payload: { format: 1 },
});

async function unfinished({ method, store, call }: Setting, turns: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
  if (turns.length === 0) return [];
  const receipts = turns.map(({ id }) => receiptId(method, id));
  const done = new Set(idsOf(await store.get(receipts, call)));
  return turns.filter(({ id }) => !done.has(receiptId(method, id)));
}

/** Those of these turns that are stored and not done, oldest first. */
export async function pendingAmong(setting: Setting, ids: readonly string[]): Promise<MemoryRecord[]> {
  const turns = (await setting.store.get(ids, setting.call)).filter(
    ({ kind, status = "active" }) => kind === "turn" && status === "active",
  );
  return (await unfinished(setting, turns)).sort(chronologically);
}

export async function allPending(setting: Setting): Promise<MemoryRecord[]> {
  const pending: MemoryRecord[] = [];
  for (let after: MemoryRecord | undefined; ; ) {
    const page = await setting.store.scan({ kind: "turn" }, { ...setting.call, limit: PAGE, after });
    pending.push(...(await unfinished(setting, page)));
    if (page.length < PAGE) return pending;
    after = page.at(-1);
  }
}

/**
 * Whether any turn is pending. A long history is not read through: only its start, what was said after `since`, the
 * backlog, and the `likely` turns.
 */
export async function isAnyPending(setting: Setting, likely: readonly string[], since?: string): Promise<boolean> {
  const page = (filter: Filter) => setting.store.scan({ kind: "turn", ...filter }, { ...setting.call, limit: CHECKED });
  if ((await pendingAmong(setting, [...likely, ...(await readBacklog(setting))])).length > 0) return true;
  const first = await page({});
  const later = first.length === CHECKED && since ? await page({ said: { from: since } }) : [];
  return (await unfinished(setting, distinct([...first, ...later]))).length > 0;
}

export async function readBacklog({ method, store, call }: Setting): Promise<string[]> {
  return sourcesOf(await store.get([backlogId(method)], call));
}

/** Not cancellable, as it records what a cancelled call has left undone. */
export async function writeBacklog(setting: Setting, ids: readonly string[]): Promise<void> {
  const id = backlogId(setting.method);
  await untilUndisturbed(async () => {
    const left = await pendingAmong({ ...setting, call: { onWarning: setting.call.onWarning } }, ids.slice(-BACKLOG));
    const changes = left.length > 0 ? { put: [note(id, idsOf(left))] } : { remove: [id] };
    await setting.store.write(changes, { expect: unchanged(left) });
  });
}

/** Writes what was staged together with the receipts of its turns. False if what it was based on has changed. */
export function commit(work: Work, turns: readonly MemoryRecord[]): Promise<boolean> {
  work.noted(turns);
  return untilUndisturbed(() => checkAndWrite(work, turns));
}

async function checkAndWrite(work: Work, turns: readonly MemoryRecord[]): Promise<boolean> {
  const { method, store, call } = work.setting;
  const put = [...work.staged.values()].map(compact);
  const sources = sourcesOf(put).filter((id) => !work.staged.has(id));
  const shared = put.filter((record) => record.sources.length > 1);
  const receiptIds = [...idsOf(turns), ...sourcesOf(shared)].map((id) => receiptId(method, id));
  const asked = [...work.basis.keys(), ...sources, ...receiptIds];
  const found = await store.get(asked, call);
  const stored = new Map(found.map((record) => [record.id, record]));

  const isIntact = work.standsOn(stored) && sources.every((id) => stored.has(id));
  if (!isIntact || turns.some(({ id }) => stored.has(receiptId(method, id)))) return false;

  const receipts = new Map(turns.map(({ id }) => [id, [id]]));
  for (const record of shared) {
    for (const turn of record.sources) {
      const rests = receipts.get(turn) ?? stored.get(receiptId(method, turn))?.sources;
      if (rests && !rests.includes(record.id)) receipts.set(turn, [...rests, record.id]);
    }
  }
  const notes = [...receipts].map(([turn, rests]) => note(receiptId(method, turn), rests));
  await store.write(
    { put: [...put, ...notes], remove: [...work.removed] },
    { ...call, expect: unchanged(found, asked) },
  );
  return true;
}

/** Frees receipts from records that are about to be erased for their own sake, so that those are not built again. */
export async function release({ store, call }: Setting, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  const leaving = new Set(ids);
  const staying = (sources: string[]) => sources.filter((source) => !leaving.has(source));
  await untilUndisturbed(async () => {
    const receipts = await store.scan({ kind: PROGRESS, status: "internal", sources: ids }, call);
    const put = receipts.map(({ id, sources }) => note(id, staying(sources)));
    await store.write({ put }, { ...call, expect: unchanged(receipts) });
  });
}
