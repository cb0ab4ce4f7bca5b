import { chronologically, type Position } from "../../core/record.js";

/** Keeps the best `limit` of the items offered, without sorting them all. The newer item wins a tie. */
export class Top<Item> {
  private kept: { item: Item; score: number }[] = [];

  constructor(
    private readonly limit: number,
    private readonly positionOf: (item: Item) => Position,
    /** An item must reach this to be worth offering. */
    public floor = Number.NEGATIVE_INFINITY,
  ) {}

  offer(item: Item, score: number): void {
    if (score < this.floor) return;
    if (this.kept.push({ item, score }) >= 1.25 * this.limit) this.trim();
  }

  best(): Item[] {
    this.trim();
    return this.kept.map(({ item }) => item);
  }

  private trim(): void {
    this.kept.sort((a, b) => b.score - a.score || chronologically(this.positionOf(b.item), this.positionOf(a.item)));
    this.kept = this.kept.slice(0, this.limit);
    this.floor = this.kept[this.limit - 1]?.score ?? this.floor;
  }
}
