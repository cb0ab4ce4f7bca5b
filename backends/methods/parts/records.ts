import type { Draft } from "../../../core/derive.js";

/** When a record was said, in milliseconds. */
export const timeOf = ({ at = "" }: Pick<Draft, "at">): number => Date.parse(at) || 0;

/** Consecutive runs of at most `size` items. */
export const chunks = <Item>(items: readonly Item[], size: number): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));
