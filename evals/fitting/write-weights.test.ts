import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished, vi } from "vitest";
import { root } from "../../test/support/entries.js";
import { writeWeights } from "./write-weights.js";

it.each([
  ["fit-ranking.ts", "backends/ranking/weights.ts"],
  ["fit-evidence.ts", "controllers/shared/evidence-weights.ts"],
])("writes what %s ships, and only when told to", async (name, shipped) => {
  const folder = mkdtempSync(join(tmpdir(), "weights-"));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    rmSync(folder, { recursive: true });
  });
  const path = join(folder, "weights.ts");
  const destination = { fitter: new URL(name, import.meta.url).href, file: pathToFileURL(path).href };
  const tables = await import(join(root, shipped));

  writeWeights(tables, destination);
  expect(existsSync(path)).toBe(false);
  writeWeights(tables, { ...destination, write: true });
  expect(readFileSync(path, "utf8")).toBe(readFileSync(join(root, shipped), "utf8"));
});
