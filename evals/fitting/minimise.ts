/** A smooth function's value and gradient at a point. */
export type Objective = (point: readonly number[]) => { value: number; gradient: number[] };

const REMEMBERED = 12;
const MOST_STEPS = 200;
const CLOSE_ENOUGH = 1e-6;

export const inner = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);
const addScaled = (from: readonly number[], by: number, towards: readonly number[]) =>
  from.map((value, index) => value + by * (towards[index] ?? 0));

interface Change {
  point: number[];
  gradient: number[];
}

/** The gradient, corrected for the curvature that the last few steps have shown. */
function corrected(gradient: number[], [last, ...earlier]: readonly Change[], scale: number): number[] {
  if (!last) return gradient.map((value) => value * scale);
  const curvature = inner(last.point, last.gradient);
  const along = inner(last.point, gradient) / curvature;
  const rest = corrected(addScaled(gradient, -along, last.gradient), earlier, scale);
  return addScaled(rest, along - inner(last.gradient, rest) / curvature, last.point);
}

/** The nearest minimum, by L-BFGS with a backtracking line search. Deterministic. */
export function minimise(objective: Objective, start: readonly number[]): number[] {
  let here = { point: [...start], ...objective(start) };
  let changes: Change[] = [];
  for (let step = 0; step < MOST_STEPS; step++) {
    const [last] = changes;
    const scale = last ? inner(last.point, last.gradient) / inner(last.gradient, last.gradient) : 1;
    const uphill = corrected(here.gradient, changes, scale);
    const slope = inner(uphill, here.gradient);
    if (!(slope > CLOSE_ENOUGH)) break;
    let next = here;
    for (let length = 1; length > 1e-9 && next === here; length /= 2) {
      const point = addScaled(here.point, -length, uphill);
      const tried = { point, ...objective(point) };
      if (tried.value <= here.value - 1e-4 * length * slope) next = tried;
    }
    if (next === here) break;
    const change = {
      point: addScaled(next.point, -1, here.point),
      gradient: addScaled(next.gradient, -1, here.gradient),
    };
    if (inner(change.point, change.gradient) > 0) changes = [change, ...changes].slice(0, REMEMBERED);
    here = next;
  }
  return here.point;
}
