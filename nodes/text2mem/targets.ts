import { excerpt } from "../../controllers/shared/prompt-budget.js";
import { mayRead } from "../../controllers/text2mem/governance.js";
import { selectRecords } from "../../controllers/text2mem/judgments.js";
import type { Checked } from "../../controllers/text2mem/operations.js";
import { isLooseMatch, paging } from "../../controllers/text2mem/policies.js";
import { RecollectError } from "../../core/errors.js";
import { type Filter, visible } from "../../core/filter.js";
import { type MemoryRecord, type Status, withIds } from "../../core/record.js";
import type { Run } from "./run.js";

const RETRIEVED = 10;
/** Further results that are fetched for an actor, who may not be allowed to read them all. */
const SPARE_RESULTS = 1_000;

/** Where a verb looks unless its filter names a status. Deleting must reach what is merely out of sight. */
function reach({ op, args }: Checked): Status[] | undefined {
  if (op === "promote" && args.restore) return ["archived", "deleted"];
  if (op === "delete") return args.hard ? ["active", "superseded", "archived", "deleted"] : ["active", "archived"];
  return op === "lock" && args.mode === "none" ? ["active", "archived", "deleted"] : undefined;
}

function scopeOf(operation: Checked, filter: Filter = {}): Filter {
  const status = filter.status ?? reach(operation);
  return { and: [visible(status ? { ...filter, status } : filter)], not: { status: "internal" } };
}

async function named(ids: readonly string[], { space, actor }: Run): Promise<MemoryRecord[]> {
  const records = (await space.get(ids)).filter((record) => record.status !== "internal" && mayRead(record, actor));
  const found = new Set(records.map(({ id }) => id));
  const missing = ids.find((id) => !found.has(id));
  if (missing === undefined) return records;
  throw new RecollectError(
    "INVALID_INPUT",
    `no record has the id ${JSON.stringify(missing)}. Check it, and the scope.`,
  );
}

/**
 * A search always returns something, so its results are only candidates for a change. They are judged a page at a
 * time, for as long as a quarter of a page is chosen.
 */
async function about(subject: string, filter: Filter, limit: number, run: Run): Promise<MemoryRecord[]> {
  const { space, clock, actor } = run;
  const { size, pages, tokens } = await run.judge(paging, undefined);
  const chosen: MemoryRecord[] = [];
  const exclude: string[] = [];
  for (let page = 0; page < pages; page++) {
    const found = await space.search(subject, { k: size, filter, exclude, ...clock });
    exclude.push(...found.map(({ id }) => id));
    const candidates = found.filter((record) => mayRead(record, actor));
    if (candidates.length === 0) return chosen;
    const records = candidates.map((record) => ({ ...record, text: excerpt(record.text, subject, tokens) }));
    const ids = new Set((await run.judge(selectRecords, { subject, records, clock })).ids);
    chosen.push(...withIds(ids, candidates));
    if (await run.judge(isLooseMatch, { subject, chosen })) {
      const message = `No record has every word of ${JSON.stringify(subject)}, so those that have its last were taken. Check them, or use a chat model.`;
      run.warn({ code: "LOOSE_MATCH", message });
    }
    if (found.length < size || ids.size < size / 4 || chosen.length >= limit) return chosen;
  }
  const message = `Only the best ${size * pages} results for ${JSON.stringify(subject)} were read. More may match.`;
  run.warn({ code: "TARGET_TRIMMED", message });
  return chosen;
}

/** The records that an operation acts on. `earlier` holds the ids that each operation before it made or acted on. */
export async function resolveTarget(operation: Checked, earlier: string[][], run: Run): Promise<MemoryRecord[]> {
  const { space, clock, actor } = run;
  if (!operation.target) return [];
  const { ids, step, filter, search, within, limit } = operation.target;
  const listed = step === undefined ? ids : earlier[step - 1];
  if (listed) return (await named(listed, run)).slice(0, limit);

  const scope = scopeOf(operation, filter ?? within);
  const readable = (records: MemoryRecord[]) => records.filter((record) => mayRead(record, actor));
  if (search === undefined) return readable(await space.scan(scope, actor ? undefined : limit)).slice(0, limit);
  if (operation.op !== "retrieve") return (await about(search, scope, limit ?? Infinity, run)).slice(0, limit);
  const wanted = limit ?? RETRIEVED;
  const k = actor ? wanted + SPARE_RESULTS : wanted;
  return readable(await space.search(search, { k, filter: scope, ...clock })).slice(0, wanted);
}
