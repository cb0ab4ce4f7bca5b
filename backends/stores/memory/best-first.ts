/** Slots whose values are looked at to guess where the best ones end. */
const SAMPLE = 1_024;
/** Enough for the usual search. */
const FIRST_BAND = 500;
/** How many times as many slots each band holds as the one before. */
const WIDENING = 4;

function band(values: Float64Array, from: number, to: number): number[] {
  const slots: number[] = [];
  for (let slot = 0; slot < values.length; slot++) {
    const value = values[slot] as number;
    if (value >= from && value < to) slots.push(slot);
  }
  return slots;
}

/**
 * The accepted slots, highest value first, for as long as their values reach `top.floor`. They are sorted one band of
 * values at a time, since a search seldom needs more than the first.
 */
export function* bestFirst(
  values: Float64Array,
  top: { readonly floor: number },
  accepts: (slot: number) => boolean,
): Generator<number> {
  const stride = Math.ceil(values.length / SAMPLE) || 1;
  const sample = new Float64Array(Math.ceil(values.length / stride));
  for (let index = 0, slot = 0; index < sample.length; index++, slot += stride)
    sample[index] = accepts(slot) ? (values[slot] as number) : -Infinity;
  sample.sort();
  for (let rank = Math.ceil(FIRST_BAND / stride), to = Infinity; to > top.floor; rank *= WIDENING) {
    const from = Math.max(top.floor, sample.at(-rank) ?? -Infinity);
    const slots = from < to ? band(values, from, to).filter(accepts) : [];
    for (const slot of slots.sort((a, b) => (values[b] as number) - (values[a] as number))) {
      if ((values[slot] as number) < top.floor) return;
      yield slot;
    }
    to = from;
  }
}
