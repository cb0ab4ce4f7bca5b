/** For a judgment's `check`: a repair instruction for each number that names nothing. */
export const strayNumbers = (numbers: readonly number[], count: number, what: string): string[] =>
  [...new Set(numbers)]
    .filter((number) => number < 1 || number > count)
    .map((number) => `There is no ${what} ${number}. Use only the numbers shown.`);

/** For a judgment's `check`: the reply must speak of each of `count` things once. */
export const eachOnce = (entries: readonly { n: number }[], count: number, what: string): string[] =>
  entries.length === count && entries.toSorted((a, b) => a.n - b.n).every(({ n }, index) => n === index + 1)
    ? []
    : [`Give exactly one entry for each ${what}, from 1 to ${count}.`];
