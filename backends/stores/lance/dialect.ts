import type { Dialect } from "../sql.js";

/** LanceDB has no bound parameters. In its literals a doubled quote is the only escape. */
const value = (given: string | number) =>
  typeof given === "number" ? String(given) : `'${given.replaceAll("'", "''")}'`;

export const holdsAny = (column: string, values: readonly string[]) =>
  `array_has_any(${column}, [${values.map(value).join(", ")}])`;

export const dialect: Dialect = {
  value,

  isAny: (column, values) => `${column} IN (${values.map(value).join(", ")})`,

  holdsAny,

  // There is no "any element" in this SQL. Of the n ranges that start before `to`, the furthest end is `reaches[n]`.
  happened({ from = "", to }) {
    const reaches = (count: string) => `array_element(reaches, ${count}) > ${value(from)} IS TRUE`;
    if (to === undefined) return `(${reaches("-1")})`;
    const starts = (place: number, relation: string) =>
      `array_element(starts, ${place}) ${relation} ${value(to)} IS TRUE`;
    const count = `CAST(array_position(array_sort(array_append(starts, ${value(to)})), ${value(to)}) AS BIGINT) - 1`;
    // Counting is many times slower than the rest, so it is left to the few rows with ranges on both sides of `to`.
    const someBegun = `${starts(1, "<")} AND ${starts(-1, ">=")} AND ${reaches(count)}`;
    const allBegun = `${starts(-1, "<")} AND ${reaches("-1")}`;
    // Any more brackets would take the deepest filters past the parser's limit.
    return `(${someBegun} OR ${allBegun})`;
  },
};
