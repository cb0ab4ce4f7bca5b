import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { lance } from "../backends/stores/lance.js";
import { recollect, startCli } from "../test/support/cli.js";
import { jsonLines, testFiles } from "../test/support/files.js";

const { root, write } = testFiles();

it("prints its version", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(await startCli(["--version"]).ended).toEqual({ code: 0, out: `${version}\n`, err: "" });
});

it.each([["--help"], ["ask --help"]])("loads no model, graph or store for %s", async (line) => {
  const hook = write(
    "hook.mjs",
    // A registry holds only names, which help lists.
    `export async function resolve(name, context, next) {
       const found = await next(name, context);
       const heavy = /@langchain|@lancedb|onnx|\\/(backends|graphs|nodes|models)\\/(?!(methods|runtime)\\/registry)/;
       if (heavy.test(found.url.replace("${pathToFileURL(".")}", ""))) throw new Error("Loaded " + name);
       return found;
     }`,
  );
  const register = write("register.mjs", `(await import("node:module")).register("${pathToFileURL(hook)}");`);
  const { ended } = startCli(line.split(" "), { node: ["--import", pathToFileURL(register).href] });
  expect(await ended).toEqual({ code: 0, out: expect.stringContaining("Usage: recollect"), err: "" });
});

it("ends quietly on Ctrl-C, and leaves no copy of its input", async () => {
  const temporary = join(root, "tmp");
  mkdirSync(temporary);
  const copies = () => readdirSync(temporary).filter((name) => name.startsWith("recollect-"));
  const { child, ended } = startCli(["import", "-", "--dry-run"], { env: { TMPDIR: temporary } });
  child.stdin.write("Ana: A secret\n");
  await expect.poll(copies, { timeout: 60_000 }).toHaveLength(1);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 130, out: "", err: "" });
  expect(copies()).toEqual([]);
});

it("finishes a killed import when run again, and lets a reader of the export leave early", async () => {
  const texts = Array.from({ length: 6_000 }, (_, index) => (index % 3 ? `Line ${index}` : "Yes"));
  const db = join(root, "db");
  const argv = ["import", write("long.jsonl", jsonLines(texts)), "--db", db, "--lexical", "--json"];
  const store = await lance(db, { embeddings: false });

  const killed = startCli(argv);
  await expect.poll(() => store.scan({}, { limit: 1 }), { timeout: 60_000, interval: 10 }).toHaveLength(1);
  killed.child.kill("SIGKILL");
  await killed.ended;
  const { added, alreadyHad, replaced } = JSON.parse((await recollect(argv)).out);
  expect([added > 0, alreadyHad > 0, added + alreadyHad, replaced]).toEqual([true, true, texts.length, 0]);
  expect((await store.scan()).map(({ text }) => text)).toEqual(texts);
  await store.close();

  const exporting = startCli(["export", "--db", db]);
  await once(exporting.child.stdout, "data");
  exporting.child.stdout.destroy();
  expect(await exporting.ended).toMatchObject({ code: 0, err: "" });
});
