import type { Bounds, Condition } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";

type SlotTest = (slot: number) => boolean;

const timeOf = (text: string | undefined, otherwise: number) => (text === undefined ? otherwise : Date.parse(text));
const spanOf = ({ from, to }: Bounds<string>) => [timeOf(from, -Infinity), timeOf(to, Infinity)] as const;

/**
 * Who said each slot's record, when, and what stretch of time it tells of, as numbers that lie side by side. A search
 * for one speaker or month passes over thousands of slots, and fetching each one's record would cost more than the scan.
 */
export class Facets {
  private readonly known = new Map<string, { number: number; records: number }>();
  private numbered = 0;
  private readonly speaker: number[] = [];
  private readonly said: number[] = [];
  private readonly earliest: number[] = [];
  private readonly latest: number[] = [];

  get speakers(): string[] {
    return [...this.known.keys()];
  }

  add(slot: number, { speaker, at, happened = [] }: MemoryRecord): void {
    this.speaker[slot] = speaker === undefined ? -1 : this.count(speaker, 1);
    this.said[slot] = timeOf(at, Number.NaN);
    this.earliest[slot] = happened.reduce((first, { from }) => Math.min(first, Date.parse(from)), Infinity);
    this.latest[slot] = happened.reduce((last, { to }) => Math.max(last, Date.parse(to)), -Infinity);
  }

  delete({ speaker }: MemoryRecord): void {
    if (speaker !== undefined) this.count(speaker, -1);
  }

  /** A test that every slot passes whose record matches the condition, and some others may. */
  sieve({ speaker, said, happened, and = [], or }: Condition): SlotTest {
    const tests = and.map((inner) => this.sieve(inner));
    if (speaker) {
      const wanted = new Set(speaker.map((name) => this.known.get(name)?.number));
      tests.push((slot) => wanted.has(this.speaker[slot]));
    }
    if (said) {
      const [from, to] = spanOf(said);
      tests.push((slot) => (this.said[slot] as number) >= from && (this.said[slot] as number) < to);
    }
    if (happened) {
      const [from, to] = spanOf(happened);
      tests.push((slot) => (this.latest[slot] as number) > from && (this.earliest[slot] as number) < to);
    }
    if (or) {
      const branches = or.map((inner) => this.sieve(inner));
      tests.push((slot) => branches.some((test) => test(slot)));
    }
    return tests.length === 1 ? (tests[0] as SlotTest) : (slot) => tests.every((test) => test(slot));
  }

  /** Gives the speaker's number. One whose last record has gone is forgotten. */
  private count(speaker: string, change: number): number {
    const entry = this.known.get(speaker) ?? { number: this.numbered++, records: 0 };
    entry.records += change;
    if (entry.records > 0) this.known.set(speaker, entry);
    else this.known.delete(speaker);
    return entry.number;
  }
}
