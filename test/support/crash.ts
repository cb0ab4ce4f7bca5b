import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { openStore } from "../../backends/stores/open.js";
import { HashEmbeddings } from "./embeddings.js";
import { filesHolding } from "./folders.js";
import { S3 } from "./servers.js";

export const open = (location: string) =>
  openStore(location, {
    embeddings: new HashEmbeddings(),
    storageOptions: location.startsWith("s3:") ? S3 : undefined,
  });

const BATCH = 5;
export const secret = (key: string) => `zq${key}qz`;
export const token = (key: string) => ({ id: `token-${key}`, kind: "token", text: "There is one token.", sources: [] });
export const batch = (key: string) =>
  Array.from({ length: BATCH }, (_, index) => ({
    id: `${key}-${index}`,
    text: `Line ${index} tells of ${secret(key)}.`,
    metadata: { secret: secret(key) },
  }));

/** Starts `store-worker.ts`. `fileBlocks` caps the size of the files that it may write. */
export function startWorker(args: [job: string, location: string, name: string], fileBlocks?: number) {
  const node = ["--import", "tsx", fileURLToPath(new URL("./store-worker.ts", import.meta.url)), ...args];
  const child = fileBlocks
    ? spawn("sh", ["-c", `ulimit -f ${fileBlocks} && exec "$@"`, "sh", process.execPath, ...node])
    : spawn(process.execPath, node);
  const lines: string[] = [];
  const output = createInterface(child.stdout).on("line", (line) => lines.push(line));
  const ended = Promise.all([once(child, "close"), child.stderr.toArray()]).then(([[code], errors]) => ({
    code,
    lines,
    stderr: errors.join(""),
  }));
  async function reaches(word: string): Promise<void> {
    while (!lines.some((line) => line.startsWith(word))) {
      await Promise.race([
        once(output, "line"),
        ended.then(({ stderr }) => assert.fail(`The worker ended. ${stderr}`)),
      ]);
    }
  }
  return { child, ended, reaches };
}

/** Kills writers of one store, and checks after each kill that it holds exactly what they were told it does. */
export class CrashTest {
  readonly kept = new Set<string>();
  forgotten = 0;
  private kills = 0;
  private hasToken = false;

  constructor(private readonly location: string) {}

  /** Kills a new writer `delay` milliseconds after it reports `word`. */
  async kill(word: string, delay: number): Promise<void> {
    const name = `w${this.kills++}`;
    const worker = startWorker(["churn", this.location, name]);
    await worker.reaches(word);
    await sleep(delay);
    worker.child.kill("SIGKILL");
    const { lines, stderr, code } = await worker.ended;
    assert.deepEqual({ stderr, code }, { stderr: "", code: null });
    const keys = (word: string) =>
      lines.flatMap((line) => (line.startsWith(`${word} `) ? line.split(" ").slice(1) : []));
    for (const key of keys("forgot")) this.assertErased(key);

    const store = await open(this.location);
    const counts = new Map<string, number>();
    for (const { id } of await store.scan({ kind: "turn" })) {
      const [key = ""] = id.split("-");
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    for (const key of keys("added")) if (!keys("forgetting").includes(key)) this.kept.add(key);
    for (const key of this.kept) assert.ok(counts.has(key), `${key} was lost`);
    for (const key of keys("forgot")) assert.ok(!counts.has(key), `${key} came back`);
    for (const [key, count] of counts) assert.equal(count, BATCH, `${key} is torn or doubled`);
    for (const key of keys("labelled")) {
      assert.equal(
        (await store.scan({ metadata: { secret: secret(key) }, tags: "seen" })).length,
        BATCH,
        `${key} lost a tag`,
      );
    }
    const noted = (await store.scan({ kind: "fact" })).flatMap(({ sources }) => sources);
    assert.equal((await store.get(noted)).length, noted.length, "A fact is doubled, or has outlived its turn");
    this.hasToken ||= keys("moved").length > 0;
    const tokens = (await store.scan({ kind: "token" })).length;
    assert.ok(tokens === 1 || (tokens === 0 && !this.hasToken), "A put and its remove came apart");

    // Work that was cut short finishes when it is run again.
    for (const key of keys("forgetting").slice(keys("forgot").length)) {
      await store.forget({ metadata: { secret: secret(key) } });
      assert.deepEqual(await store.add(batch(key), { skipErased: true }), [], `${key} was erased without a mark`);
      this.assertErased(key);
    }
    const next = `${name}x${keys("added").length}`;
    await store.add(batch(next));
    const found = await store.search(secret(next), { mode: "lexical", filter: { kind: "turn" } });
    assert.equal(found.filter(({ text }) => text.includes(secret(next))).length, BATCH);
    this.kept.add(next);
    this.forgotten += keys("forgetting").length;
    await store.close();
  }

  /** A server's files are its own. */
  private assertErased(key: string): void {
    if (!this.location.includes("://")) assert.deepEqual(filesHolding(this.location, secret(key)), []);
  }
}

/** Has two processes add to one new store at once, and checks that nothing is lost, doubled or printed. */
export async function race(location: string, steps: number): Promise<void> {
  const workers = ["a", "b"].map((name) => startWorker(["race", location, name]));
  await Promise.all(workers.map((worker) => worker.reaches("ready")));
  for (const { child } of workers) child.stdin.end(String(steps));
  for (const { ended } of workers) {
    const { code, stderr } = await ended;
    assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  }

  const store = await open(location);
  const stored = await store.scan();
  await store.close();
  const expected = ["a", "b", "both"].flatMap((side) => Array.from({ length: steps }, (_, step) => `${side}-${step}`));
  assert.deepEqual(stored.map(({ id }) => id).sort(), expected.sort());
  assert.deepEqual(
    stored.map(({ sequence }) => sequence),
    [...expected.keys()],
  );
}
