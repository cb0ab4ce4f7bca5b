import { writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Weights } from "./linear.js";

const ROOT = new URL("../../", import.meta.url);

function declaration([name, weights]: [string, Weights<string>]): string {
  const lines = Object.entries(weights).map(([signal, weight]) => `  ${signal}: ${Number(weight.toFixed(2))},\n`);
  return `export const ${name} = {\n${lines.join("")}};\n`;
}

/** A module that exports each table of weights, to two decimals. `fitter` is a path from the project's root. */
const weightsSource = (fitter: string, tables: Record<string, Weights<string>>): string =>
  [`// Written by ${fitter}. To change a weight, fit again.\n`, ...Object.entries(tables).map(declaration)].join("\n");

interface Destination {
  /** The fitter's `import.meta.url`. */
  fitter: string;
  /** A path from the project's root. */
  file: string;
  /** Otherwise the module is printed, and the shipped weights stay as they are. */
  write?: boolean;
}

export function writeWeights(tables: Record<string, Weights<string>>, { fitter, file, write }: Destination): void {
  const source = weightsSource(relative(fileURLToPath(ROOT), fileURLToPath(fitter)).replaceAll("\\", "/"), tables);
  if (write) writeFileSync(new URL(file, ROOT), source);
  console.log(write ? `Wrote ${file}.` : `${source}\nPass --write to save these in ${file}.`);
}
