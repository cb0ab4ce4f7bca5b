import type { IncomingMessage } from "node:http";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { messageOf, RecollectError } from "../../core/errors.js";
import { hasRoomForWasm } from "../../core/webassembly.js";
import { hubToken, isOnHub } from "./hub.js";
import { proxyAgent, proxyFor, proxyVariable } from "./proxy.js";

type Headers = Record<string, string>;

interface Reply {
  status: number;
  header(name: "location" | "retry-after"): string | null | undefined;
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export const TOO_MANY_REQUESTS = 429;
const UNAVAILABLE = 503;
const NOT_ALLOWED = [401, 403];
const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

export const fault = (reason: string, cause?: unknown) => new RecollectError("DOWNLOAD_FAILED", reason, { cause });

/** `Retry-After` holds seconds or a date. */
function waitOf(header?: string | null): number | undefined {
  const ms = /^\d+(\.\d+)?$/.test(header ?? "") ? 1000 * Number(header) : Date.parse(header ?? "") - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

/** The server answered, but not with the file. */
export class Refusal extends RecollectError {
  readonly status: number;
  readonly retryAfterMs?: number;
  readonly isTemporary: boolean;
  readonly remedy?: string;

  constructor(url: URL, { status, header }: Reply) {
    const wait = waitOf(header("retry-after"));
    const asked = wait ? ` and asked for a wait of ${Math.ceil(wait / 1000)} s` : "";
    super("DOWNLOAD_FAILED", `the server answered ${status}${asked}`);
    this.status = status;
    this.retryAfterMs = wait;
    this.isTemporary = status === TOO_MANY_REQUESTS || (status === UNAVAILABLE && wait !== undefined);
    const lacksToken = status === TOO_MANY_REQUESTS && isOnHub(url) && !hubToken(url);
    if (this.isTemporary) this.remedy = `Try again later${lacksToken ? ", set HF_TOKEN for a higher limit" : ""}`;
    else if (proxyFor(url)) this.remedy = `Check ${proxyVariable(url)} and NO_PROXY`;
  }
}

async function sendByNode(url: URL, headers: Headers, signal: AbortSignal, proxy?: URL): Promise<Reply> {
  const { get } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
  const agent = proxy && (await proxyAgent(proxy, url, signal));
  const options = {
    headers: { ...headers, "user-agent": "node" },
    agent,
    signal,
    // In a tunnel to an IP address, the certificate would be checked against "localhost".
    checkServerIdentity: (_: string, certificate: PeerCertificate) =>
      checkServerIdentity(url.hostname.replace(/[[\]]/g, ""), certificate),
  };
  const body = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, options, resolve).on("error", (error) => {
      reject(proxy ? fault(`${messageOf(error)}, through the proxy in ${proxyVariable(url)}`, error) : error);
    });
  });
  return { status: body.statusCode ?? 0, header: (name) => body.headers[name], body };
}

/** Prefers `fetch`, which a program may have given settings of its own. It knows no proxy, and needs WebAssembly. */
async function send(url: URL, headers: Headers, signal: AbortSignal): Promise<Reply> {
  const proxy = proxyFor(url);
  if (proxy || !hasRoomForWasm()) return sendByNode(url, headers, signal, proxy);
  const response = await fetch(url.href, { headers, signal, redirect: "manual" });
  return { status: response.status, header: (name) => response.headers.get(name), body: response.body ?? [] };
}

/** Follows redirects. `authorization` goes no further than the first origin: the hub keeps large files elsewhere. */
async function follow(start: URL, headers: Headers, signal: AbortSignal, authorization?: string): Promise<Reply> {
  let url = start;
  let secret: Headers = authorization ? { authorization } : {};
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (url.origin !== start.origin) secret = {};
    // fetch refuses a URL that holds a password, and repeats it in the error.
    const bare = Object.assign(new URL(url), { username: "", password: "" });
    const reply = await send(bare, { ...headers, ...secret }, signal);
    const location = REDIRECTS.includes(reply.status) && reply.header("location");
    if (!location) return reply;
    url = new URL(location, url);
    if (!/^https?:$/.test(url.protocol)) throw fault("the server redirected to an address that is not http(s)");
  }
  throw fault("the server redirected too often");
}

/** Resolves to a successful reply, or throws a `Refusal`. Abort `signal` afterwards, to close what was left unread. */
export async function get(url: URL, headers: Headers, signal: AbortSignal): Promise<Reply> {
  const login = (url.username || url.password) && decodeURIComponent(`${url.username}:${url.password}`);
  const token = login ? undefined : hubToken(url);
  const authorization = login ? `Basic ${Buffer.from(login).toString("base64")}` : token && `Bearer ${token}`;
  let reply = await follow(url, headers, signal, authorization);
  // The files are public, so an expired token need not stand in the way.
  if (token && NOT_ALLOWED.includes(reply.status)) reply = await follow(url, headers, signal);
  if (reply.status < 200 || reply.status > 299) throw new Refusal(url, reply);
  return reply;
}
