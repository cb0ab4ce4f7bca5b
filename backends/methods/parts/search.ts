import { isDeepStrictEqual } from "node:util";
import { sourcesOf } from "../../../core/derive.js";
import { type Filter, searchable } from "../../../core/filter.js";
import { fuse } from "../../../core/ranking/fuse.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { inTurn } from "./guided.js";
import { withoutOutdated } from "./outdated.js";
import { wording } from "./reconcile.js";
import { SearchView } from "./search-view.js";

export const NOT_TURNS: Filter = { not: { kind: "turn" } };

/** A record with more sources than this points to a stretch of talk, not to the turn that answers. */
const POINTED = 3;
/** This many of the best such records raise the turns in them that match the query. */
const OPENED = 2;
/** In a blend, derived records take one place in this many. */
const STRIDE = 5;
/**
 * Fuses the store's ranking of turns with those pointed to, and those within.
 * Tuned on the sample in docs/internals/methods.md.
 */
const FUSION = { constant: 10, weights: [1, 0.3, 0.15] };
/** How far a record's cosine with the query may fall short of the closest turn's. Tuned with `FUSION`. */
const MARGIN = 0.05;

/** The share of the places that a method's records take when it leads with them, unless it says otherwise. */
const SHARE = 0.5;

export interface Leading {
  /** The share of the places that the method's records may take, above 0 and at most 1. Turns take the rest. */
  share?: number;
  /** They lead however far from the query they are, as the later links of a chain or the parts of a summary must. */
  trusted?: boolean;
  /** Narrows which turns may appear. */
  turns?: Filter;
  /** Ranks turns that the method found by a way of its own. */
  reached?: readonly MemoryRecord[];
}

const isPointed = ({ sources }: MemoryRecord) => sources.length <= POINTED;

/**
 * The derived records that are about as close to the query as any turn. The best of few records may still be beside
 * the point. One that a method reached without a search, and so has no cosine, is taken on trust.
 */
function rivalsOf(turns: readonly MemoryRecord[], derived: readonly MemoryRecord[], query: string): MemoryRecord[] {
  const hasVectors = turns.some(({ similarity }) => similarity !== undefined);
  const closeness = ({ similarity, text }: MemoryRecord) => (hasVectors ? similarity : termOverlap(query, text));
  const bar = Math.max(...turns.map((turn) => closeness(turn) ?? -1)) - MARGIN;
  return derived.filter((record) => (closeness(record) ?? bar) >= bar);
}

/** One search, with the ways in which a method can put its records and the turns in one ranking. */
export class Search extends SearchView {
  /** The store's ranking of turns, in which the derived records that rival them raise the turns that they rest on. */
  private async turnsWith(derived: readonly MemoryRecord[], { turns = {}, reached = [], trusted }: Leading) {
    const filter: Filter = { kind: "turn", and: [turns] };
    const found = await this.find(this.query, filter);
    if (derived.length === 0) return { ranked: found, rivals: [] };
    const rivals = trusted ? derived : rivalsOf(found, derived, this.query);
    const cited = sourcesOf(rivals.filter(isPointed));
    const opened = sourcesOf(rivals.filter((record) => !isPointed(record)).slice(0, OPENED));
    const [pointedTo, within] = await Promise.all([
      cited.length > 0 ? this.scan({ ...filter, ids: cited }) : [],
      opened.length > 0 ? this.find(this.query, { ...filter, ids: opened }) : [],
    ]);
    pointedTo.sort((a, b) => cited.indexOf(a.id) - cited.indexOf(b.id));
    const ranked: MemoryRecord[] = fuse([found, pointedTo, distinct([...within, ...reached])], FUSION);
    return { ranked, rivals };
  }

  /**
   * The turns first, helped by a ranking of derived records. The best of those take a few places, last unless they
   * rival the turns. For methods whose records only point the way. `turns` and `reached` are as in `lead`.
   */
  async blend(derived: readonly MemoryRecord[], turns?: Filter, reached?: MemoryRecord[]): Promise<MemoryRecord[]> {
    const { ranked, rivals } = await this.turnsWith(derived, { turns, reached });
    if (derived.length === 0) return ranked;
    const placed = derived.slice(0, Math.max(Math.floor(this.k / STRIDE), this.k - ranked.length));
    const list = ranked.slice(0, this.k - placed.length);
    for (const [index, record] of placed.filter(isPointed).entries()) {
      if (!rivals.includes(record)) break;
      list.splice(1 + index * STRIDE, 0, record);
    }
    return inTurn(list, placed);
  }

  /**
   * The method's own records first, in its order, with turns between them. They hold their `share` of every start of
   * the ranking, so a caller that cuts it to a budget of tokens keeps the proportions. A record that is far from the
   * query gives its place to a turn, unless it is `trusted`, and a turn that a record repeats word for word comes last.
   */
  async lead(own: readonly MemoryRecord[], leading: Leading = {}): Promise<MemoryRecord[]> {
    const { share = SHARE } = leading;
    const { ranked, rivals } = await this.turnsWith(own, leading);
    if (own.length === 0) return ranked;
    const leaders = rivals.slice(0, this.k);
    const isRepeated = (turn: MemoryRecord) =>
      leaders.some((record) => record.sources.includes(turn.id) && wording(record) === wording(turn));
    const placed = [
      ...leaders.map((record, index) => ({ record, place: index / share })),
      ...ranked
        .filter((turn) => !isRepeated(turn))
        .map((record, index) => ({ record, place: (index + 0.5) / (1 - share) })),
    ];
    return inTurn(
      placed.sort((a, b) => a.place - b.place).map(({ record }) => record),
      ranked,
      own,
    );
  }

  /** Holds a method's ranking to the contract. A method may show what it has superseded, if the caller has no view. */
  finish(records: readonly MemoryRecord[]): MemoryRecord[] {
    return distinct(records).filter(searchable(this.allowed)).slice(0, this.k);
  }

  /** The same, without what superseded facts have put out of date. Further records fill the places that this frees. */
  async upToDate(records: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
    const ranked = this.finish(records);
    const current = this.finish(await withoutOutdated(this, ranked));
    if (isDeepStrictEqual(idsOf(current), idsOf(ranked))) return ranked;
    if (current.length >= ranked.length) return inTurn(current);
    const seen = new Set(idsOf([...ranked, ...current]));
    const turns = await this.find(this.query, { kind: "turn", not: { ids: [...seen] } });
    const further = this.finish([...records.filter(({ id }) => !seen.has(id)), ...turns]);
    return this.finish(inTurn(current, await withoutOutdated(this, further))).slice(0, ranked.length);
  }
}

/** The default search: the records that the store finds, blended with the turns. */
export const blended = async (search: Search) => search.blend(await search.find(search.query, NOT_TURNS));
