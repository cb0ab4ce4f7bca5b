import { execFile } from "node:child_process";
import { mkdir, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "./support/entries.js";
import { fileServer, scratchFolder } from "./support/file-server.js";

/** Compiles some modules and all that they import, since tsx itself needs WebAssembly and is not for workers. */
async function compiled(...entries: string[]): Promise<string> {
  const folder = await scratchFolder();
  await symlink(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  await writeFile(join(folder, "package.json"), '{ "type": "module" }');
  const files = new Set(entries);
  for (const file of files) {
    const source = ts.sys.readFile(join(root, file.replace(/\.js$/, ".ts")));
    const { outputText } = ts.transpileModule(source, { compilerOptions: { target: "es2023", module: "esnext" } });
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await writeFile(join(folder, file), outputText);
    for (const { fileName } of ts.preProcessFile(outputText).importedFiles) {
      if (fileName.startsWith(".")) files.add(join(dirname(file), fileName));
    }
  }
  return folder;
}

async function run(cwd: string, code: string, kilobytes: number | string = "unlimited"): Promise<string> {
  await writeFile(join(cwd, "main.js"), code);
  const args = ["-c", `ulimit -v ${kilobytes} && exec "$0" main.js`, process.execPath];
  return (await promisify(execFile)("sh", args, { cwd, env: { ...process.env, HF_HUB_OFFLINE: "" } })).stdout;
}

test.runIf(process.platform === "linux").each([
  ["no WebAssembly memory", 8_000_000],
  ["one", 16_000_000],
])("with addresses for %s, search and downloads work", async (_, kilobytes) => {
  const { url } = await fileServer((response) => response.end("Arrived."));
  const code = `
    import { readFileSync } from "node:fs";
    import { inMemory } from "./backends/stores/in-memory.js";
    import { download } from "./models/local/download.js";
    const embedQuery = async (text) => (/cat|pet/.test(text) ? [1, 0] : [0, 1]);
    const store = inMemory({ embeddings: { embedQuery, embedDocuments: (all) => Promise.all(all.map(embedQuery)) } });
    await store.add(["A cat.", "A bus."]);
    console.log((await store.search("pet", { mode: "semantic" }))[0].text);
    for (const name of ["a", "b"]) console.log(readFileSync(await download("${url}", name), "utf8"));`;
  const folder = await compiled("backends/stores/in-memory.js", "models/local/download.js");
  expect(await run(folder, code, kilobytes)).toBe("A cat.\nArrived.\nArrived.\n");
});

test.runIf(process.platform === "linux")("a worker that comes too late for ONNX Runtime is told why", async () => {
  const code = `
    import { once } from "node:events";
    import { isMainThread, Worker } from "node:worker_threads";
    import { startRuntime } from "./models/local/runtime.js";
    if (isMainThread) for (const _ of [1, 2]) await once(new Worker(new URL(import.meta.url)), "exit");
    else console.log(await startRuntime().then(() => "Loaded.", ({ message }) => message));`;
  expect(await run(await compiled("models/local/runtime.js"), code)).toMatch(/^Loaded\.\n.*Keep workers alive/);
});
