import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { getEventListeners, once } from "node:events";
import { readdir, readFile, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { fileServer, scratchFolder } from "../../test/support/file-server.js";
import { download } from "./download.js";
import { hubUrl } from "./hub.js";

const content = Buffer.from(Array.from({ length: 9_000 }, (_, i) => i).join(" "));
const expected = { bytes: content.length, sha256: createHash("sha256").update(content).digest("hex") };
const failed = (reason: RegExp) => ({ code: "DOWNLOAD_FAILED", message: expect.stringMatching(reason) });

let folder: string;
let path: string;
beforeEach(async () => {
  vi.stubEnv("HF_HUB_OFFLINE", "");
  folder = await scratchFolder();
  path = join(folder, "weights.bin");
});
afterEach(() => vi.unstubAllEnvs());

const breakOff = (response, bytes = 1_000) =>
  response.writeHead(200, { "content-length": content.length }).write(content.subarray(0, bytes), () => {
    response.socket.end();
  });

test("follows a mirror's redirect, and asks only once", async () => {
  const { url, requests } = await fileServer((response, request) =>
    request.url === "/blob" ? response.end(content) : response.writeHead(302, { location: "/blob" }).end(),
  );
  vi.stubEnv("HF_ENDPOINT", `${url}/hub/`);
  for (const _ of [1, 2]) expect(await download(hubUrl("ana/model", "w.bin"), path, expected)).toBe(path);
  expect(requests.map(({ url }) => url)).toEqual(["/hub/ana/model/resolve/main/w.bin", "/blob"]);
  expect((await readFile(path)).equals(content)).toBe(true);
});

test.each([
  ["an error status", (response) => response.writeHead(503).end(), /answered 503/],
  ["a login page", (response) => response.end("<html>Sign in</html>"), /only 20 of/],
  ["too much", (response) => response.end(Buffer.concat([content, content])), /larger than/],
  ["other bytes", (response) => response.end(Buffer.alloc(content.length)), /checksum/],
  ["a connection that keeps breaking", (response) => breakOff(response), /closed/],
  ["a hang-up", (response) => response.destroy(), /closed|ECONNRESET/],
])("%s leaves nothing behind", async (_, answer, reason) => {
  const { url } = await fileServer(answer);
  await expect(download(url, path, expected)).rejects.toMatchObject(failed(reason));
  expect(await readdir(folder)).toEqual([]);
});

test.each([
  ["before the headers", () => {}],
  ["in the body", (response) => response.write(content.subarray(0, 10))],
])("gives up on a stall %s", async (_, answer) => {
  const { url } = await fileServer(answer);
  await expect(download(url, path, { stallMs: 100 })).rejects.toMatchObject(failed(/nothing arrived for 0.1 s/));
  expect(await readdir(folder)).toEqual([]);
});

test.each([true, false])("resumes after a break (the server knows ranges: %s)", async (ranges) => {
  const { url, requests } = await fileServer((response, request, count) => {
    if (count === 1) breakOff(response);
    else if (ranges) response.writeHead(206).end(content.subarray(Number(request.headers.range.match(/\d+/))));
    else response.end(content);
  });
  await download(url, path, expected);
  expect(requests.map(({ headers }) => headers.range)).toEqual([undefined, "bytes=1000-"]);
  expect((await readFile(path)).equals(content)).toBe(true);
});

test("replaces a cached file that is damaged but has the right size", async () => {
  const { url } = await fileServer((response) => response.end(content));
  await writeFile(path, Buffer.alloc(content.length));
  await download(url, path, expected);
  expect((await readFile(path)).equals(content)).toBe(true);
});

test("HF_HUB_OFFLINE uses the cache and sends nothing", async () => {
  const { url, requests } = await fileServer((response) => response.end(content));
  vi.stubEnv("HF_HUB_OFFLINE", "1");
  await expect(download(url, path, expected)).rejects.toMatchObject(failed(/HF_HUB_OFFLINE/));
  await writeFile(path, content);
  expect(await download(url, path, expected)).toBe(path);
  expect(requests).toEqual([]);
});

test("names the way out of a bad address or an unwritable cache", async () => {
  const { url } = await fileServer((response) => response.end(content));
  await expect(download("not a url", path)).rejects.toMatchObject(failed(/HF_ENDPOINT/));
  await writeFile(path, "a file, not a folder");
  await expect(download(url, join(path, "inside"))).rejects.toMatchObject(failed(/RECOLLECT_CACHE/));
});

test("sends a mirror's password and keeps it out of errors", async () => {
  const { url, requests } = await fileServer((response) => response.writeHead(401).end());
  const error = await download(url.replace("//", "//ana:s%40fe@"), path).catch((error) => error);
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa("ana:s@fe")}`);
  expect(error).toMatchObject(failed(/401/));
  expect(error.message).not.toContain("ana:");
});

test("cancelling rejects with the reason, and leaves no file or listener", async () => {
  const controller = new AbortController();
  const { url } = await fileServer((response) => response.write("a", () => controller.abort(new Error("Enough"))));
  await expect(download(url, path, { signal: controller.signal })).rejects.toThrow(/^Enough$/);
  expect(await readdir(folder)).toEqual([]);
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
});

function downloadInChild(url: string) {
  const code = `import { download } from ${JSON.stringify(new URL("download.ts", import.meta.url))};
    await download(...${JSON.stringify([url, path, expected])});`;
  const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", code]);
  onTestFinished(() => void child.kill());
  return child;
}

test("two processes at once leave one whole file", async () => {
  const held = [];
  const { url } = await fileServer((response) => {
    response.write(content.subarray(0, 1_000));
    if (held.push(response) === 2) for (const each of held) each.end(content.subarray(1_000));
  });
  const exits = await Promise.all([1, 2].map(() => once(downloadInChild(url), "exit")));
  expect(exits.map(([code]) => code)).toEqual([0, 0]);
  expect(await readdir(folder)).toEqual(["weights.bin"]);
  expect((await readFile(path)).equals(content)).toBe(true);
});

test("what a killed process leaves is never used, and is removed once it is old", async () => {
  const { url } = await fileServer((response, _, count) =>
    count === 1 ? response.write(content.subarray(0, 1_000), () => child.kill("SIGKILL")) : response.end(content),
  );
  const child = downloadInChild(url);
  await once(child, "exit");
  const [leftover] = await readdir(folder);
  expect(leftover).toMatch(/\.part$/);
  await download(url, path, expected);
  expect(await readdir(folder)).toContain(leftover);
  await utimes(join(folder, leftover), 0, 0);
  await download(url, path, expected);
  expect(await readdir(folder)).toEqual(["weights.bin"]);
});
