import { type Block, LANES, newBlock } from "./kernel.js";

/** Covers the rounding of the floating-point arithmetic. */
const SLACK = 1e-6;

/** Rounds a vector to `scale` times some integers up to `largest`. `error` is the length of what that loses. */
function quantise(vector: Float32Array, largest: number, into: Int8Array | Int16Array) {
  let peak = 0;
  for (let axis = 0; axis < vector.length; axis++) peak = Math.max(peak, Math.abs(vector[axis] as number));
  const scale = peak / largest;
  let lost = 0;
  for (let axis = 0; axis < vector.length; axis++) {
    const level = Math.floor((vector[axis] as number) / scale + 0.5);
    into[axis] = level;
    lost += ((vector[axis] as number) - level * scale) ** 2;
  }
  return { scale, error: Math.sqrt(lost) };
}

/**
 * An 8-bit copy of each vector, by slot. Scanning these bounds every cosine from above, many times faster than
 * computing it, and so spares an exact search nearly all of its work.
 */
export class Sketches {
  private readonly width: number;
  /** `undefined` once a block was refused. */
  private blocks?: Block[] = [];
  private readonly scales: number[] = [];
  private readonly errors: number[] = [];
  private bounds = new Float64Array();
  /** The vector that `bounds` is for. A search that names a time or a speaker asks twice. */
  private bounded?: Float32Array;

  constructor(dimension: number) {
    this.width = Math.ceil(dimension / LANES) * LANES;
  }

  /** Slots are first set in order. One that is set to no vector keeps nothing of the last. */
  set(slot: number, vector?: Float32Array): void {
    const levels = this.levels(slot)?.fill(0);
    if (!levels) return;
    const { scale, error } = vector ? quantise(vector, 127, levels) : { scale: 0, error: 0 };
    this.scales[slot] = scale;
    this.errors[slot] = error;
    this.bounded = undefined;
  }

  /** For each slot, a number that its cosine with a unit vector does not pass. `undefined` where WebAssembly fails us. */
  ceilings(vector: Float32Array): Float64Array | undefined {
    const { blocks, scales } = this;
    if (!blocks) return undefined;
    if (this.bounded === vector) return this.bounds;
    const query = new Int16Array(this.width);
    // As fine as it can be while no sum overflows 32 bits.
    const { scale, error } = quantise(vector, Math.min(2 ** 15 - 1, Math.floor(2 ** 24 / query.length)), query);
    if (this.bounds.length !== scales.length) this.bounds = new Float64Array(scales.length);
    for (const [index, { capacity, dots }] of blocks.entries()) {
      const first = index * capacity;
      this.bound(first, dots(query, Math.min(capacity, scales.length - first)), scale, error);
    }
    this.bounded = vector;
    return this.bounds;
  }

  /** `scale` and `lost` come from rounding the query. */
  private bound(first: number, dots: Int32Array, scale: number, lost: number): void {
    const { scales, errors, bounds } = this;
    for (let slot = first; slot < first + dots.length; slot++) {
      const estimate = (dots[slot - first] as number) * scale * (scales[slot] as number);
      // By Cauchy-Schwarz, rounding either side moves the product by at most the length of what was lost.
      const error = errors[slot] as number;
      bounds[slot] = estimate + error + lost * (1 + error) + SLACK;
    }
  }

  private levels(slot: number): Int8Array | undefined {
    if (!this.blocks) return undefined;
    const capacity = this.blocks[0]?.capacity ?? 1;
    const index = Math.floor(slot / capacity);
    const block = this.blocks[index] ?? newBlock(this.width);
    if (block) this.blocks[index] = block;
    else this.blocks = undefined;
    return block?.row(slot % capacity);
  }
}
