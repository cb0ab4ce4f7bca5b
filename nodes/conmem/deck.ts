import { Card, gist } from "../../controllers/conmem/card.js";
import type { CallOptions, Store } from "../../core/backend.js";
import { unchanged } from "../../core/conditional.js";
import { RecollectError } from "../../core/errors.js";
import { termOverlap } from "../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../core/record.js";

const KIND = "strategy";
const FORMAT = 1;
/** Cards whose similarity one search reports. The rest count as unrelated. */
const NEAREST = 50;

function toRecord(card: Card): MemoryRecord {
  const { id, sources, links, ...rest } = card;
  return { id, kind: KIND, text: gist(card), sources, links, payload: { format: FORMAT, ...rest } };
}

function toCards({ id, sources, links = [], payload }: MemoryRecord): Card[] {
  const card = payload?.format === FORMAT && Card.safeParse({ ...payload, id, sources, links }).data;
  return card ? [card] : [];
}

/** Cards as records of a store. Those in a format that this release does not know are left alone. */
export class Deck {
  constructor(private readonly store: Store) {}

  async read(call?: CallOptions): Promise<Card[]> {
    return (await this.store.scan({ kind: KIND }, call)).flatMap(toCards);
  }

  /** Cosines by card id, or overlaps of words where the store has no vectors. */
  async similarities(text: string, call?: CallOptions): Promise<Map<string, number>> {
    const found = await this.store.search(text, { k: NEAREST, filter: { kind: KIND }, ...call });
    return new Map(found.map((record) => [record.id, record.similarity ?? termOverlap(text, record.text)]));
  }

  /** Writes the difference, all of it or none. Refused if a card of `before` was changed or forgotten meanwhile. */
  async replace(before: readonly Card[], after: readonly Card[], call?: CallOptions): Promise<void> {
    const known = new Set(before.map((card) => JSON.stringify(card)));
    const kept = new Set(after.map(({ id }) => id));
    const put = after.filter((card) => !known.has(JSON.stringify(card))).map(toRecord);
    const remove = before.flatMap(({ id }) => (kept.has(id) ? [] : id));
    const stored = await this.store.scan({ kind: KIND }, call);
    const current = new Set(stored.flatMap(toCards).map((card) => JSON.stringify(card)));
    if ([...known].some((card) => !current.has(card))) {
      throw new RecollectError("REFUSED", "The cards changed during this round, so it was not stored. Run it again.");
    }
    await this.store.write({ put, remove }, { ...call, expect: unchanged(stored) });
  }
}
