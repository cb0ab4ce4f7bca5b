/** The cosine of two unit vectors. */
export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  let i = 0;
  // Four at a time is nearly twice as fast.
  for (; i + 3 < a.length; i += 4) {
    sum += (a[i] as number) * (b[i] as number);
    sum += (a[i + 1] as number) * (b[i + 1] as number);
    sum += (a[i + 2] as number) * (b[i + 2] as number);
    sum += (a[i + 3] as number) * (b[i + 3] as number);
  }
  for (; i < a.length; i++) sum += (a[i] as number) * (b[i] as number);
  return sum;
}

/** Scales to length 1. Gives `undefined` for a vector that is zero or not finite. */
export function unit(values: ArrayLike<number>): Float32Array | undefined {
  const vector = new Float32Array(values);
  const length = Math.sqrt(dot(vector, vector));
  if (!(length > 0 && Number.isFinite(length))) return undefined;
  for (let i = 0; i < vector.length; i++) vector[i] = (vector[i] as number) / length;
  return vector;
}
