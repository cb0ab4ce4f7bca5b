/**
 * A turn with neither id nor time does not say whether it is being said again or only sent again. Its neighbours do:
 * a list that is sent again repeats a stretch of what is stored, in order. In doubt a turn counts as said again, since a
 * lost turn is worse than a doubled one. docs/stores.md gives the rules to users.
 */
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { SESSION_GAP_MS } from "../../core/time/session-gap.js";
import type { CheckedTurn } from "../../core/turn.js";
import type { Occurrence } from "./occurrences.js";

export interface Listed {
  turn: CheckedTurn;
  /** The stored or erased turns that it could be, oldest first. A turn with an id or a time has one at most. */
  occurrences: readonly Occurrence[];
}

/** Nobody says this many turns, or this many characters, again word for word. Set by judgment. */
export const UNMISTAKABLE = { turns: 4, characters: 400 };

const placeAfter = ({ session, sequence = 0 }: MemoryRecord, steps = 1) => `${sequence + steps} ${session}`;

/** A turn that was erased has lost its place in the conversation, even if it was stored again. */
const placed = ({ record, mark }: Occurrence) => (mark ? undefined : record);

/** Pairs the turns of a list with the occurrences that they repeat. */
class Alignment {
  readonly matches: (Occurrence | undefined)[] = [];
  private readonly taken = new Set<Occurrence>();
  /** The places that directly follow a matched turn. */
  private readonly next = new Set<string>();

  constructor(private readonly list: readonly Listed[]) {}

  accept(start: number, run: readonly Occurrence[]): void {
    for (const [offset, occurrence] of run.entries()) {
      this.matches[start + offset] = occurrence;
      this.taken.add(occurrence);
      if (occurrence.record) this.next.add(placeAfter(occurrence.record));
    }
  }

  /** Whether it was stored right after a turn that is matched. */
  continues({ record }: Occurrence): boolean {
    return record !== undefined && this.next.has(placeAfter(record, 0));
  }

  unmatched(index: number): Occurrence[] {
    return this.list[index]?.occurrences.filter((occurrence) => !this.taken.has(occurrence)) ?? [];
  }

  /** The longest stretch from `start` that the store has in the same order, whatever else lies in between. */
  runFrom(start: number): Occurrence[] {
    const run = new Set<Occurrence>();
    let cursor: MemoryRecord | undefined;
    for (let index = start; index < this.list.length; index++) {
      const all = this.list[index]?.occurrences ?? [];
      const passed = all.findLastIndex((one) => {
        const record = placed(one);
        return run.has(one) || this.taken.has(one) || (record && cursor && chronologically(record, cursor) <= 0);
      });
      const ahead = all.slice(passed + 1);
      const match = (index === start && ahead.find((one) => this.continues(one))) || ahead[0];
      if (!match) break;
      run.add(match);
      cursor = placed(match) ?? cursor;
    }
    return this.tightened(start, [...run]);
  }

  /** Taking the earliest occurrences finds the longest run. Each is then moved up to the turn that follows it. */
  private tightened(start: number, run: Occurrence[]): Occurrence[] {
    let next: MemoryRecord | undefined;
    for (const [offset, occurrence] of [...run.entries()].reverse()) {
      if (!placed(occurrence)) continue;
      const precedes = (one: Occurrence) => next && chronologically(placed(one) ?? next, next) < 0;
      const closest = this.list[start + offset]?.occurrences.findLast((one) => !this.taken.has(one) && precedes(one));
      run[offset] = closest ?? occurrence;
      next = placed(closest ?? occurrence);
    }
    return run;
  }
}

/** A user's message, alone or with its reply: what a live chat adds at a time. */
const isOneExchange = ([first, second, third]: readonly Listed[]) =>
  !second || (!third && first?.turn.speaker === "user" && second.turn.speaker === "assistant");

/**
 * For each turn of a list, the occurrence that it repeats, if any. `following` gives the turns that were stored after
 * one, of which the first two are enough.
 */
export async function findResent(
  list: readonly Listed[],
  now: string,
  following: (record: MemoryRecord) => Promise<MemoryRecord[]>,
): Promise<(Occurrence | undefined)[]> {
  const alignment = new Alignment(list);

  function isUnmistakable(start: number, run: readonly Occurrence[]): boolean {
    const turns = list.slice(start, start + run.length).map(({ turn }) => turn);
    return (
      run.length >= UNMISTAKABLE.turns ||
      turns.reduce((sum, { text }) => sum + text.length, 0) >= UNMISTAKABLE.characters ||
      turns.some(({ isBare }) => !isBare)
    );
  }

  /** An opening of one message or exchange is a retry, or a list that has grown, only if nothing was stored since. */
  async function shortOpening(length: number): Promise<Occurrence[]> {
    const latest = list.slice(0, length).flatMap(({ occurrences }) => occurrences.at(-1) ?? []);
    const [first, ...rest] = latest.map(({ record }) => record);
    if (!first || rest.includes(undefined)) return latest;
    const silence = Date.parse(now) - Date.parse((rest[0] ?? first).at ?? "");
    if (length === list.length && silence > SESSION_GAP_MS) return [];
    const since = await following(first);
    return since.length === rest.length && since.every(({ id }, index) => id === rest[index]?.id) ? latest : [];
  }

  async function resentFrom(start: number): Promise<Occurrence[]> {
    const run = alignment.runFrom(start);
    if (!run[0] || isUnmistakable(start, run) || alignment.continues(run[0])) return run;
    if (start > 0) return [];
    return run.length === 1 || isOneExchange(list) ? shortOpening(run.length) : run;
  }

  for (let start = 0; start < list.length; ) {
    const run = await resentFrom(start);
    alignment.accept(start, run);
    start += Math.max(1, run.length);
  }

  // What comes before a turn that is sent again is history too, in whatever order it was stored. And words that were
  // erased when last said are taken for the erased turn, so that no way of cutting a list brings them back unnoticed.
  const history = alignment.matches.length;
  for (const [index, { occurrences }] of list.entries()) {
    const latest = alignment.matches[index] ? undefined : alignment.unmatched(index).at(-1);
    if (latest && (index < history || (!latest.record && latest === occurrences.at(-1)))) {
      alignment.accept(index, [latest]);
    }
  }
  return alignment.matches;
}
