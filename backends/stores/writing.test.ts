import { afterEach, expect, test, vi } from "vitest";
import { inMemory } from "./in-memory.js";

afterEach(() => vi.useRealTimers());

const yes = (createdAt?: string) => ({ role: "user", content: "yes", createdAt });

test("messages that were stored without their times keep their ids, and the same words later are new", async () => {
  const memory = inMemory({ embeddings: false });
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-03-02T18:05Z") });
  const ids = await memory.add([yes(), yes()]);
  const stored = await memory.scan();

  const dated = [yes("2026-03-02T18:00Z"), yes("2026-03-02T18:04Z")];
  expect(await memory.add(dated)).toEqual(ids);
  expect(await memory.scan()).toEqual(stored);

  await memory.add([...dated, yes("2026-03-09T09:00Z")]);
  await memory.add(yes("2026-03-09T09:00Z"));
  await memory.add(yes("2026-03-10T09:00Z"));
  expect((await memory.scan()).map(({ at }) => at?.slice(8, 10))).toEqual(["02", "02", "09", "10"]);
});
