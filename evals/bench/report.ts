import type { Figures } from "./compare.js";

export const show = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export function table(figures: readonly Figures[]): void {
  const head = [
    "Store",
    "Turns",
    "Ingest, s",
    "Search, ms",
    "Add one, ms",
    "Search next, ms",
    "Memory, MB",
    "Peak, MB",
  ];
  const rows = figures.map(({ name, size, ingestion, search, add, searchAfterAdd, resident, peak }) => [
    name,
    ...[size, ingestion / 1000, search, add, searchAfterAdd, resident, peak].map(show),
  ]);
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: string[]) => `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  console.log(["", ...[head, widths.map((width) => "-".repeat(width)), ...rows].map(line), ""].join("\n"));
}

export function target(what: string, value: number, relation: "at least" | "at most", bound: number): void {
  const met = relation === "at least" ? value >= bound : value <= bound;
  if (!met) process.exitCode = 1;
  console.log(`${met ? "met   " : "MISSED"} ${what}: ${show(value)} (${relation} ${show(bound)})`);
}
