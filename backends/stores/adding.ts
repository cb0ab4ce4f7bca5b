import type { AddOptions } from "../../core/backend.js";
import { counted } from "../../core/counted.js";
import { compact, toIso } from "../../core/fields.js";
import type { Condition } from "../../core/filter.js";
import { distinct, idsOf, type MemoryRecord } from "../../core/record.js";
import { mapInSlices } from "../../core/slices.js";
import { happenedIn } from "../../core/time/happened.js";
import { type CheckedTurn, checkTurns, repeats, turnChecker } from "../../core/turn.js";
import type { Table } from "./driver.js";
import type { Engine } from "./engine.js";
import { erasedAt, erasedTurnsReturned, isMarkOf } from "./marks.js";
import { type Occurrence, Series } from "./occurrences.js";
import { findResent } from "./resent.js";
import { derivedFrom } from "./rows.js";
import { type DatedTurn, placeTurns } from "./sessions.js";
import { embed } from "./vectors.js";

/** A longer list is validated a little at a time, so that other scopes' calls go on meanwhile. */
const CHECKED_AT_ONCE = 256;

export function checkInSlices(input: unknown, given: Parameters<typeof turnChecker>[0]): Promise<CheckedTurn[]> {
  const options = { ...given, flagBare: true };
  if (!Array.isArray(input) || input.length <= CHECKED_AT_ONCE) return Promise.resolve(checkTurns(input, options));
  const check = turnChecker(options);
  const checking = mapInSlices([...input.entries()], ([index, turn]) => check(turn, `turn ${index + 1}`) ?? []);
  const turns = checking.then((checked) => checked.flat());
  // It is awaited only when the call's turn comes.
  turns.catch(() => {});
  return turns;
}

/** What becomes of one turn of a call. */
interface Fate {
  /** With the id that it is stored under. */
  turn: CheckedTurn;
  is: "stored" | "new" | "erased";
  /** The record that has this id now. */
  earlier?: MemoryRecord;
}

/** How far a message's own clock may be ahead of the store's. */
const CLOCK_SKEW_MS = 60_000;

/** Whether a turn with a time is this one, which was stored without. The same words said after that are another turn. */
function wasStoredUndated({ at = "" }: CheckedTurn, { record, mark }: Occurrence): boolean {
  return Date.parse(at) <= Date.parse(record?.at ?? erasedAt(mark) ?? "") + CLOCK_SKEW_MS;
}

/** The fate of a turn that has an id or a time, which says which turn it is. */
function fateByName(turn: CheckedTurn, own?: Occurrence, undated?: Occurrence): Fate {
  if (undated && wasStoredUndated(turn, undated)) {
    if (undated.record) return { turn: { ...turn, id: undated.id }, is: "stored", earlier: undated.record };
    if (!own?.record) return { turn, is: "erased" };
  }
  if (repeats(turn, own?.record)) return { turn, is: "stored", earlier: own?.record };
  return { turn, is: isMarkOf(turn, own?.mark) ? "erased" : "new", earlier: own?.record };
}

async function fatesOf(table: Table, turns: readonly CheckedTurn[], now: string): Promise<Fate[]> {
  const all = new Map<string, Series>();
  const seriesOf = (id: string) => all.get(id) ?? (all.set(id, new Series(id)).get(id) as Series);
  // The ids of a list's own repeats are numbered already.
  const wordsOf = ({ id }: CheckedTurn) => seriesOf(id.replace(/-\d+$/, ""));
  for (const turn of turns) {
    if (turn.isBare) wordsOf(turn).copies++;
    else for (const id of [turn.id, turn.undatedId ?? turn.id]) seriesOf(id);
  }
  // A live chat may have said "ok" thousands of times, and one exchange can only repeat the last of them.
  await Series.readAll(table, [...all.values()], turns.length > 2 ? Infinity : 2);
  const found = new Map([...all.values()].map((series) => [series, series.occurrences]));
  const named = (id?: string) => (id ? found.get(seriesOf(id))?.find((one) => one.id === id) : undefined);

  const list = turns.map((turn) => {
    if (turn.isBare) return { turn, occurrences: found.get(wordsOf(turn)) ?? [] };
    const fate = fateByName(turn, named(turn.id), named(turn.undatedId));
    const known = { id: fate.turn.id, record: fate.is === "stored" ? fate.earlier : undefined };
    return { turn, fate, occurrences: fate.is === "new" ? [] : [known] };
  });
  const following = async (after: MemoryRecord) => {
    const session = turns[0]?.session;
    // Turns that are dated ahead, such as a diary's appointments, were not said since.
    const said = { to: toIso(Date.parse(now) + 1) };
    const where: Condition = compact({ kind: ["turn"], said, session: session ? [session] : undefined });
    return (await table.read(where, { after, limit: 2 })).map(({ record }) => record);
  };
  const matches = turns.some(({ isBare }) => isBare) ? await findResent(list, now, following) : [];

  return list.map(({ turn, fate }, index): Fate => {
    if (fate) return fate;
    const match = matches[index];
    if (!match) return { turn: { ...turn, id: wordsOf(turn).nextId() }, is: "new" };
    return { turn: { ...turn, id: match.id }, is: match.record ? "stored" : "erased" };
  });
}

function toRecord({ turn: { isBare: _, undatedId: __, ...turn }, earlier }: Fate, now: string): DatedTurn {
  const at = turn.at ?? earlier?.at ?? now;
  const staysPut = earlier?.at === at && (turn.session ?? earlier.session) === earlier.session;
  // With the spread first, V8 would make a hidden class for every record.
  return compact({
    kind: "turn",
    sources: [turn.id],
    ...turn,
    at,
    session: staysPut ? earlier.session : turn.session,
    sequence: staysPut ? earlier.sequence : undefined,
    happened: happenedIn(turn.text, { now: at, timeZone: turn.timeZone ?? "UTC" }),
  });
}

/** Resolves to the ids of the turns that are in the store afterwards. */
export async function addTurns(engine: Engine, table: Table, turns: CheckedTurn[], now: string, options: AddOptions) {
  async function plan(reading: Table) {
    const fates = (await fatesOf(reading, turns, now)).filter(({ is }) => is !== "erased" || !options.skipErased);
    const latest = distinct(fates.map((fate) => ({ id: fate.turn.id, fate })).reverse()).reverse();
    return {
      ids: fates.map(({ turn }) => turn.id),
      writing: latest.map(({ fate }) => fate).filter(({ is }) => is !== "stored"),
    };
  }

  const expected = await plan(table);
  if (expected.writing.length === 0) return expected.ids;
  const vectors = await embed(
    engine,
    expected.writing.map(({ turn }) => turn),
    options,
  );

  const { ids, writing } = await table.exclusively(async (locked) => {
    // Another process may have written while the embedder ran.
    const { ids, writing } = await plan(locked);
    const records = await mapInSlices(writing, (fate) => toRecord(fate, now));
    await placeTurns(locked, records);
    const staying = new Set(idsOf(records));
    const replaced = writing.flatMap(({ earlier }) => earlier?.id ?? []);
    const outdated = idsOf(await derivedFrom(locked, replaced)).filter((id) => !staying.has(id));
    options.signal?.throwIfAborted();
    await locked.write(
      records.map((record) => ({ record, vector: vectors.get(record.text) })),
      outdated,
    );
    return { ids, writing };
  }, options.signal);
  warnOf(writing, options);
  return ids;
}

function warnOf(written: readonly Fate[], { onWarning }: AddOptions): void {
  const replaced = written.flatMap(({ earlier }) => earlier?.id ?? []);
  if (replaced.length > 0) {
    onWarning?.({
      code: "TURN_REPLACED",
      message: `New content with the same id replaced ${counted(replaced.length, "stored turn")}, such as ${JSON.stringify(replaced[0])}.`,
    });
  }
  const returned = written.filter(({ is }) => is === "erased").length;
  if (returned > 0) onWarning?.(erasedTurnsReturned(returned));
}
