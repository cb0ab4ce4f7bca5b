import fc from "fast-check";
import { expect, test } from "vitest";
import { dot, unit } from "../../../core/vectors.js";
import { Sketches } from "./sketches.js";

test.each([1, 7, 16, 384, 3_072])("in %i dimensions, each ceiling is just above its cosine", (dimension) => {
  const level = fc.integer({ min: -1000, max: 1000 }).map((n) => n || 1);
  const pool = fc.sample(level, { numRuns: dimension + 150, seed: 7 });
  const vectors = Array.from({ length: 150 }, (_, start) => unit(pool.slice(start, start + dimension)));
  // The largest sum that there can be, and a vector that rounding flattens.
  vectors.push(unit(Array(dimension).fill(1)), unit(Array.from({ length: dimension }, (_, axis) => (axis ? 1 : 300))));
  const sketches = new Sketches(dimension);
  for (const [slot, vector] of vectors.entries()) sketches.set(slot, vector);

  for (const query of vectors.slice(-8)) {
    const margins = [...sketches.ceilings(query)].map((ceiling, slot) => ceiling - dot(query, vectors[slot]));
    expect(margins).toHaveLength(vectors.length);
    expect(Math.min(...margins)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...margins)).toBeLessThan(0.4);
  }
});

test("slots keep their order from one block to the next", () => {
  const dimension = 2 ** 17;
  const axis = (index: number) => new Float32Array(dimension).fill(1, index, index + 1);
  const sketches = new Sketches(dimension);
  for (let slot = 0; slot < 70; slot++) sketches.set(slot, axis(slot));
  for (const slot of [0, 60, 61, 69]) {
    expect([...sketches.ceilings(axis(slot))].map(Math.round)).toEqual([...axis(slot).subarray(0, 70)]);
  }
});

test("a second scan with one vector sees what was set since the first", () => {
  const [sketches, query] = [new Sketches(2), unit([1, 0])];
  sketches.set(0, unit([-1, 0]));
  expect([...sketches.ceilings(query)]).toEqual([expect.closeTo(-1)]);
  sketches.set(0, undefined);
  sketches.set(1, unit([1, 0]));
  expect([...sketches.ceilings(query)]).toEqual([expect.closeTo(0), expect.closeTo(1)]);
});
