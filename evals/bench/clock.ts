/** Milliseconds on the wall, or of this process's threads together, which a busy machine disturbs less. */
export type Clock = "wall" | "cpu";

function now(clock: Clock): number {
  if (clock === "wall") return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export async function timed(clock: Clock, work: () => Promise<unknown>): Promise<number> {
  const started = now(clock);
  await work();
  return now(clock) - started;
}

export const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
