import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { root } from "./support/entries.js";
import { surfaceOf } from "./support/surface.js";

const releases = join(root, "test/fixtures/surface");
const today = new Set(await surfaceOf(root));

// If this fails, bring back what went. A release's list is never edited.
it.each(readdirSync(releases))("keeps every export, command, flag, MCP tool and graph in %s", (file) => {
  const promised = readFileSync(join(releases, file), "utf8").trim().split(/\r?\n/);
  expect(promised.filter((line) => !today.has(line))).toEqual([]);
});
