import { createHash } from "node:crypto";
import { type FileHandle, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, messageOf, RecollectError } from "../../core/errors.js";
import { hasChecksum, sweep, writeWhole } from "./cache.js";
import { fault, get, Refusal, TOO_MANY_REQUESTS } from "./http.js";
import { hubUrl } from "./hub.js";
import { type Progress, showProgress } from "./progress.js";

export interface DownloadOptions {
  /** What to call it in progress lines and errors. Default: the file's name. */
  label?: string;
  bytes?: number;
  /** In hex. */
  sha256?: string;
  /** How long the server may send nothing. Default: `HF_HUB_DOWNLOAD_TIMEOUT` seconds, else 30. */
  stallMs?: number;
  signal?: AbortSignal;
}

const STALL_SECONDS = 30;
/** Requests for one file, when the connection keeps breaking part-way. */
const ATTEMPTS = 3;
/** How often, and for how long in all, one file waits for a busy server. A question may be waiting for the file. */
const PAUSES = 3;
const LONGEST_WAIT_MS = 60_000;

/**
 * Makes sure that `path` holds the file at `url`, and resolves to `path`. A copy that is already there is kept if it
 * has the given size and checksum. The file appears whole and verified or not at all. Throws `DOWNLOAD_FAILED`.
 */
export async function download(url: string, path: string, options: DownloadOptions = {}): Promise<string> {
  await sweep(dirname(path));
  if (await isIntact(path, options)) return path;
  const { label = basename(path), signal } = options;
  const failure = (reason: string, cause?: unknown) =>
    new RecollectError("DOWNLOAD_FAILED", `Could not download ${label}: ${reason}`, { cause });
  if (/^(1|true|yes|on)$/i.test(process.env.HF_HUB_OFFLINE ?? "")) {
    throw failure(`HF_HUB_OFFLINE is set and ${dirname(path)} has no intact copy. Unset it for one run.`);
  }
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw failure("the address is not an http(s) URL. Check HF_ENDPOINT.");
  }
  const source = new URL(url);
  try {
    await writeWhole(path, (file) => receive(source, file, { ...options, label }));
    return path;
  } catch (cause) {
    signal?.throwIfAborted();
    if (!hasCode(cause, "DOWNLOAD_FAILED")) throw failure(cannotWrite(dirname(path), cause), cause);
    const remedy = (cause instanceof Refusal && cause.remedy) || "Check the connection";
    throw failure(`${cause.message} (${source.host}). ${remedy}, or set HF_ENDPOINT to a mirror.`, cause);
  }
}

/**
 * Downloads a file as it was at `commit`, which later edits cannot change. A mirror may hold `main` alone, and a
 * history may be rewritten, so `main` is asked next. The checksum decides either way.
 */
export async function downloadFromHub(
  { repository, commit, file }: { repository: string; commit?: string; file: string },
  path: string,
  options: DownloadOptions,
): Promise<string> {
  try {
    return await download(hubUrl(repository, file, commit), path, options);
  } catch (error) {
    const { cause } = Object(error);
    if (!commit || !(cause instanceof Refusal) || cause.status === TOO_MANY_REQUESTS) throw error;
    return download(hubUrl(repository, file), path, options);
  }
}

export const cannotWrite = (folder: string, cause: unknown): string =>
  `${folder} cannot be written (${messageOf(cause)}). Set RECOLLECT_CACHE to a writable folder with room.`;

async function isIntact(path: string, { bytes, sha256 }: DownloadOptions): Promise<boolean> {
  const info = await stat(path).catch(() => undefined);
  if (!info?.isFile() || (bytes !== undefined && info.size !== bytes)) return false;
  return sha256 === undefined || hasChecksum(path, sha256);
}

async function receive(url: URL, file: FileHandle, options: DownloadOptions & { label: string }): Promise<void> {
  const { label, bytes, sha256 } = options;
  const hash = createHash("sha256");
  let received = 0;
  let progress: Progress | undefined;
  try {
    for await (const chunk of resuming(url, options)) {
      received += chunk.length;
      if (bytes !== undefined && received > bytes) throw fault(`the file is larger than the expected ${bytes} bytes`);
      progress ??= showProgress(label, bytes);
      progress.update(received);
      hash.update(chunk);
      await file.appendFile(chunk);
    }
    if (bytes !== undefined && received < bytes) throw fault(`only ${received} of ${bytes} bytes arrived`);
    if (sha256 !== undefined && hash.digest("hex") !== sha256) {
      throw fault("the checksum is wrong, so the file was damaged on the way or has changed at its source");
    }
    progress?.end("done");
  } catch (error) {
    progress?.end("failed");
    throw error;
  }
}

/**
 * The file's bytes. A request is repeated only if it made headway or the server asked for patience, so being offline
 * costs one attempt.
 */
async function* resuming(url: URL, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  const { signal } = options;
  let [offset, breaks, pauses, waitedMs] = [0, 0, 0, 0];
  for (;;) {
    const before = offset;
    try {
      for await (const chunk of request(url, offset, options)) {
        offset += chunk.length;
        yield chunk;
      }
      return;
    } catch (error) {
      if (error instanceof Refusal && error.isTemporary) {
        const pauseMs = error.retryAfterMs ?? 1000 * 2 ** pauses;
        waitedMs += pauseMs;
        if (++pauses > PAUSES || waitedMs > LONGEST_WAIT_MS) throw error;
        await sleep(pauseMs, undefined, { signal });
      } else if (offset === before || ++breaks === ATTEMPTS || signal?.aborted) throw error;
    }
  }
}

/** One request for the file's bytes from `offset` on. */
async function* request(url: URL, offset: number, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  const seconds = Number(process.env.HF_HUB_DOWNLOAD_TIMEOUT);
  const { signal, stallMs = 1000 * (seconds > 0 ? Math.min(seconds, 3600) : STALL_SECONDS) } = options;
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  const stall = setTimeout(() => connection.abort(fault(`nothing arrived for ${stallMs / 1000} s`)), stallMs);
  signal?.addEventListener("abort", hangUp);
  try {
    signal?.throwIfAborted();
    const { status, body } = await get(url, offset ? { range: `bytes=${offset}-` } : {}, connection.signal);
    let skip = status === 206 ? 0 : offset;
    for await (const chunk of body) {
      stall.refresh();
      if (chunk.length > skip) yield chunk.subarray(skip);
      skip = Math.max(0, skip - chunk.length);
    }
  } catch (thrown) {
    const error: unknown = connection.signal.reason ?? thrown;
    if (hasCode(error, "DOWNLOAD_FAILED")) throw error;
    // fetch says only "fetch failed" or "terminated"; the reason is in the cause.
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause.message : "";
    throw fault(cause || messageOf(error), error);
  } finally {
    clearTimeout(stall);
    signal?.removeEventListener("abort", hangUp);
    hangUp();
  }
}
