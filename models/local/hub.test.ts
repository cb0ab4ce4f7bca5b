import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { fileServer, scratchFolder } from "../../test/support/file-server.js";
import { download, downloadFromHub } from "./download.js";
import { proxyFor } from "./proxy.js";

const SOURCE = { repository: "ana/model", commit: "c0ffee", file: "w.bin" };
const [PINNED, MAIN] = ["c0ffee", "main"].map((revision) => `/ana/model/resolve/${revision}/w.bin`);
const paths = (requests) => requests.map(({ url }) => url);
const secrets = (requests) => requests.map(({ headers }) => headers.authorization);

let path: string;
beforeEach(async () => {
  for (const name of ["HF_HUB_OFFLINE", "HF_TOKEN", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"]) {
    for (const spelling of [name.toLowerCase(), name]) vi.stubEnv(spelling, "");
  }
  path = join(await scratchFolder(), "w.bin");
});
afterEach(() => vi.unstubAllEnvs());

async function hub(answer: Parameters<typeof fileServer>[0]) {
  const server = await fileServer(answer);
  vi.stubEnv("HF_ENDPOINT", server.url);
  return server;
}

const fetched = async (options = {}) => readFile(await downloadFromHub(SOURCE, path, { bytes: 4, ...options }), "utf8");

test("the pinned commit is used when main has moved", async () => {
  await hub((response, { url }) => response.end(url === PINNED ? "good" : "edited"));
  expect(await fetched()).toBe("good");
});

test.each([400, 403, 404, 500])("main is asked when the commit gives %i", async (status) => {
  const { requests } = await hub((response, { url }) => response.writeHead(url === MAIN ? 200 : status).end("good"));
  expect(await fetched()).toBe("good");
  expect(paths(requests)).toEqual([PINNED, MAIN]);
});

test("main must pass the same checks, and is not asked when the connection is at fault", async () => {
  await hub((response, { url }) => response.writeHead(url === MAIN ? 200 : 404).end("evil"));
  await expect(fetched({ sha256: "0".repeat(64) })).rejects.toThrow("checksum");
  const { requests } = await hub((response) => response.destroy());
  await expect(fetched()).rejects.toThrow("Check the connection");
  expect(paths(requests)).toEqual([PINNED]);
});

describe("a busy hub", () => {
  test.each([
    [429, () => ({ "retry-after": "1" })],
    [429, () => ({})],
    [503, () => ({ "retry-after": new Date(Date.now() + 2_000).toUTCString() })],
  ])("is waited for after a %i", async (status, headers) => {
    const times = [];
    const { requests } = await hub((response) =>
      times.push(Date.now()) === 1 ? response.writeHead(status, headers()).end() : response.end("good"),
    );
    expect(await fetched()).toBe("good");
    expect(paths(requests)).toEqual([PINNED, PINNED]);
    expect(times[1] - times[0]).toBeGreaterThan(900);
  });

  test.each([
    ["0", 4, /429.*HF_TOKEN/],
    ["300", 1, /wait of 300 s.*Try again later/],
  ])("that keeps asking for %s s is given up on", async (seconds, count, message) => {
    const { requests } = await hub((response) => response.writeHead(429, { "retry-after": seconds }).end());
    await expect(fetched()).rejects.toThrow(message);
    expect(paths(requests)).toEqual(Array(count).fill(PINNED));
  });

  test("does not hold up a caller who cancels", async () => {
    await hub((response) => response.writeHead(429, { "retry-after": "59" }).end());
    await expect(fetched({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ name: "TimeoutError" });
  });
});

describe("HF_TOKEN", () => {
  beforeEach(() => void vi.stubEnv("HF_TOKEN", "hf_secret\n"));

  test("goes to the hub, and neither to where it redirects nor to other sources", async () => {
    const files = await fileServer((response) => response.end("good"));
    const { requests } = await hub((response, { url }) =>
      response.writeHead(307, { location: url === PINNED ? "/renamed" : files.url }).end(),
    );
    expect(await fetched()).toBe("good");
    await download(files.url, `${path}.other`);
    expect(secrets(requests)).toEqual(["Bearer hf_secret", "Bearer hf_secret"]);
    expect(secrets(files.requests)).toEqual([undefined, undefined]);
  });

  test("is done without once it is refused", async () => {
    await hub((response, { headers }) => response.writeHead(headers.authorization ? 401 : 200).end("good"));
    expect(await fetched()).toBe("good");
  });

  test.each(["hf_secret", "hf_secret\nmore"])("stays out of errors: %j", async (token) => {
    vi.stubEnv("HF_TOKEN", token);
    await hub((response) => response.writeHead(401).end());
    const error = await fetched().catch((error) => error);
    expect(error.message).toContain("401");
    expect(inspect(error, { depth: 9 })).not.toContain("hf_secret");
  });
});

describe("a proxy", () => {
  const LOGIN = `Basic ${btoa("ana:s@fe")}`;
  const withLogin = (url: string) => url.replace("//", "//ana:s%40fe@");

  test("carries plain requests, and a download resumes through it", async () => {
    const direct = await hub((response) => response.end("else"));
    const { url, requests } = await fileServer((response, _, count) => {
      if (count > 1) response.writeHead(206).end("od");
      else
        response.writeHead(200, { "content-length": 4 }).write("go", () => setTimeout(() => response.destroy(), 200));
    });
    vi.stubEnv("HTTP_PROXY", withLogin(url));
    expect(await fetched()).toBe("good");
    expect(paths(requests)).toEqual([direct.url + PINNED, direct.url + PINNED]);
    expect(requests[1].headers).toMatchObject({ "proxy-authorization": LOGIN, range: "bytes=2-" });
    expect(direct.requests).toEqual([]);
  });

  test.each([
    ["refuses", (socket) => socket.end("HTTP/1.1 407 No\r\ncontent-length: 0\r\n\r\n"), /407.*HTTPS_PROXY/],
    ["hangs up", (socket) => socket.destroy(), /through the proxy in HTTPS_PROXY/],
    ["says nothing", () => {}, /nothing arrived/],
  ])("is asked for a tunnel, and sees no token when it %s", async (_, answer, message) => {
    const { host } = new URL((await hub((response) => response.end())).url);
    let [heard, open] = ["", 0];
    const proxy = createServer((socket) => {
      open++;
      socket.on("close", () => open--).on("error", () => {});
      socket.on("data", (data) => {
        heard += data;
        answer(socket);
      });
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void proxy.close());
    vi.stubEnv("HF_ENDPOINT", `https://${host}`);
    vi.stubEnv("HF_TOKEN", "hf_secret");
    vi.stubEnv("HTTPS_PROXY", withLogin(`http://127.0.0.1:${proxy.address().port}`));
    const error = await fetched({ stallMs: 2_000 }).catch((error) => error);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: 9 })).not.toMatch(/s(%40|@)fe/);
    expect(heard).toContain(`CONNECT ${host} `);
    expect(heard).toContain(LOGIN);
    expect(heard).not.toContain("hf_secret");
    await expect.poll(() => open, { timeout: 60_000 }).toBe(0);
  });

  test.each([
    ["proxy.test:3128", "", "http://proxy.test:3128/"],
    ["https://proxy.test", "orp.test, hub.corp.test:80", "https://proxy.test/"],
    ["proxy.test", "other.test,CORP.test", undefined],
    ["proxy.test", ".corp.test", undefined],
    ["proxy.test", "hub.corp.test:443", undefined],
    ["proxy.test", "*", undefined],
    ["socks5://proxy.test", "", undefined],
    ["", "", undefined],
  ])("is read from %j, with NO_PROXY=%j", (proxy, exempt, expected) => {
    vi.stubEnv("HTTPS_PROXY", proxy);
    vi.stubEnv("NO_PROXY", exempt);
    expect(proxyFor(new URL("https://hub.corp.test/file"))?.href).toBe(expected);
  });
});
