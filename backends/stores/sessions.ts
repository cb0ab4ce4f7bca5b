import type { Session } from "../../core/backend.js";
import { toIso } from "../../core/fields.js";
import type { Condition } from "../../core/filter.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { SESSION_GAP_MS } from "../../core/time/session-gap.js";
import type { Table } from "./driver.js";

export type DatedTurn = MemoryRecord & { at: string };

/** Groups turns into sessions, oldest first. */
export function summariseSessions(turns: Iterable<Pick<MemoryRecord, "session" | "at">>): Session[] {
  const sessions = new Map<string, Session>();
  for (const { session: id, at } of turns) {
    if (id === undefined || at === undefined) continue;
    const session = sessions.get(id) ?? { id, first: at, last: at, turns: 0 };
    if (session.turns++ === 0) sessions.set(id, session);
    if (at < session.first) session.first = at;
    if (at > session.last) session.last = at;
  }
  return [...sessions.values()].sort((a, b) => chronologically({ id: a.id, at: a.first }, { id: b.id, at: b.first }));
}

interface Burst {
  /** The stretch in which a stored turn would belong to the same sitting. */
  from: string;
  to: string;
  turns: DatedTurn[];
}

/** Cuts time-ordered turns at every long silence. */
function bursts(turns: readonly DatedTurn[]): Burst[] {
  const found: Burst[] = [];
  for (const turn of turns) {
    const said = Date.parse(turn.at);
    const to = toIso(said + SESSION_GAP_MS + 1);
    const current = found.at(-1);
    if (current && turn.at < current.to) {
      current.to = to;
      current.turns.push(turn);
    } else found.push({ from: toIso(said - SESSION_GAP_MS), to, turns: [turn] });
  }
  return found;
}

/** Gives new turns a session, where they name none, and a place in it. An inferred session is named by its start. */
export async function placeTurns(table: Table, turns: readonly DatedTurn[]): Promise<void> {
  const ordered = turns.toSorted((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const stored = (where: Condition) => table.sessions({ ...where, kind: ["turn"] });

  const loose = bursts(ordered.filter((turn) => turn.session === undefined));
  const nearby = loose.length > 0 ? await stored({ said: { from: loose[0]?.from, to: loose.at(-1)?.to } }) : [];
  for (const { from, to, turns } of loose) {
    // A named session can span months, so one that overlaps the burst need not have a turn near it.
    const overlapping = nearby.some(({ first, last }) => first < to && last >= from);
    const joined = overlapping ? (await stored({ said: { from, to } })).at(-1) : undefined;
    const session = joined?.id ?? turns[0]?.at;
    for (const turn of turns) turn.session = session;
  }

  const sessions = [...new Set(ordered.flatMap((turn) => turn.session ?? []))];
  const last: Map<string | undefined, number> = await table.lastSequences(sessions);
  for (const turn of ordered) {
    if (turn.sequence !== undefined) continue;
    turn.sequence = (last.get(turn.session) ?? -1) + 1;
    last.set(turn.session, turn.sequence);
  }
}
