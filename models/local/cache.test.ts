import { existsSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../test/support/file-server.js";
import { checksum, hasChecksum } from "./cache.js";

test("a check that passed is noted once the file has settled, and does not outlast a change", async () => {
  const path = join(await scratchFolder(), "model");
  writeFileSync(path, "weights");
  const sum = await checksum(path);
  expect(await hasChecksum(path, sum)).toBe(true);
  expect(existsSync(`${path}.checked`)).toBe(false);

  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await hasChecksum(path, sum)).toBe(true);
  expect(existsSync(`${path}.checked`)).toBe(true);
  expect(await hasChecksum(path, "0".repeat(64))).toBe(false);

  const { atime, mtime } = statSync(path);
  await setTimeout(20);
  writeFileSync(path, "weighty");
  utimesSync(path, atime, mtime);
  expect(await hasChecksum(path, sum)).toBe(false);
});
