import { setImmediate } from "node:timers/promises";

/** Another caller's request passes through the event loop some dozens of times, and may wait this long at each. */
const SLICE_MS = 1;

/** Like `map`, but lets other work run in between. */
export async function mapInSlices<Item, Value>(items: readonly Item[], map: (item: Item) => Value): Promise<Value[]> {
  const values: Value[] = [];
  let resumed = performance.now();
  for (const item of items) {
    if (performance.now() - resumed > SLICE_MS) {
      await setImmediate();
      resumed = performance.now();
    }
    values.push(map(item));
  }
  return values;
}
