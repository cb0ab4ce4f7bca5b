import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, expect, onTestFinished, test, vi } from "vitest";
import { scratch } from "../../../test/support/folders.js";
import { LEASE_MS, Lock } from "./lock.js";
import { folderClaims } from "./lock-claims.js";

const { folder, remove } = scratch();
afterAll(remove);
afterEach(() => vi.useRealTimers());

const CONTAINER = ["unshare", "--pid", "--fork"];
const hasContainers = spawnSync(CONTAINER[0], [...CONTAINER.slice(1), "true"]).status === 0;
const source = (name: string) => JSON.stringify(new URL(name, import.meta.url));

/** A process that holds the lock until it is told to die. `prelude` runs before the lock's code is loaded. */
async function holder(path: string, launcher: string[] = [], prelude = "") {
  const code = `${prelude}
    const [{ Lock }, { folderClaims }] = [await import(${source("lock.ts")}), await import(${source("lock-claims.ts")})];
    await new Lock(folderClaims(${JSON.stringify(path)}, "a")).acquire();
    process.stdin.resume().on("end", () => process.exit(1));
    console.log("held");`;
  const [command, ...args] = [...launcher, process.execPath, "--import", "tsx", "--input-type=module", "--eval", code];
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void child.stdin.end());
  await once(child.stdout, "data");
  return { die: () => Promise.all([once(child, "exit"), child.stdin.end()]) };
}

/** Whether the lock can be had within a few looks, and so without waiting for a lease to end. */
async function isFree(path: string): Promise<boolean> {
  const [claims, giveUp] = [folderClaims(path, "a"), new AbortController()];
  let looks = 0;
  const list = () => {
    if (++looks === 5) giveUp.abort();
    return claims.list();
  };
  const lock = new Lock({ ...claims, list });
  const acquired = await lock.acquire(giveUp.signal).then(
    () => true,
    () => false,
  );
  await lock.release();
  return acquired;
}

const patch = (module: string, change: string) => `
  const patched = (await import("node:${module}")).default; ${change};
  (await import("node:module")).syncBuiltinESMExports();`;

test.for([
  ["a process", [], ""],
  ["a container", CONTAINER, ""],
  ["a process that may not listen", [], patch("net", `patched.createServer = () => { throw new Error("Denied") }`)],
])(
  "the lock of %s is respected while it lives, and cleared as soon as it dies",
  async ([, launcher, prelude], context) => {
    if (launcher.length > 0 && !hasContainers) context.skip();
    const path = folder();
    const { die } = await holder(path, launcher, prelude);
    expect(await isFree(path)).toBe(false);
    await die();
    expect(readdirSync(path)).toHaveLength(1);
    expect(await isFree(path)).toBe(true);
  },
);

test("a host with the same name and namespaces is not taken for this one", async () => {
  const path = folder();
  const otherBoot = `const read = patched.readFileSync;
    patched.readFileSync = (file, ...rest) => (String(file).endsWith("boot_id") ? "another" : read(file, ...rest))`;
  // From here, a live process of another host looks just like a dead one.
  await (await holder(path, [], patch("fs", otherBoot))).die();
  expect(await isFree(path)).toBe(false);
});

test("a claim that is dated hours ahead lasts one lease", async () => {
  const path = folder();
  const [claim, ahead] = [join(path, "a.1-elsewhere-1-1"), new Date(Date.now() + 9 * 3_600_000)];
  writeFileSync(claim, "");
  utimesSync(claim, ahead, ahead);
  expect(await isFree(path)).toBe(false);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + LEASE_MS + 1_000 });
  expect(await isFree(path)).toBe(true);
});
