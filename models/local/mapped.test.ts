import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { runnableFiles } from "./files.js";
import { startRuntime } from "./runtime.js";

test.each(["embedder", "reranker"])("the %s's mapped form is small, and gives what the model does", async (role) => {
  const { weights: whole, mapped, converted } = await runnableFiles(role, undefined);
  expect(statSync(mapped).size).toBeLessThan(statSync(whole).size / 5);
  const open = await startRuntime();
  const input = { ids: [101, 2054, 2003, 102, 1037, 29_000, 102], types: [0, 0, 0, 0, 1, 1, 1] };
  expect(await (await open(mapped, converted)).run([input])).toEqual(await (await open(whole)).run([input]));
});
