/** Values that one query may list, on every store. */
const LISTED = 2_048;

/** Consecutive runs of at most `size` items. */
export const batches = <Item>(items: readonly Item[], size = LISTED): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));
