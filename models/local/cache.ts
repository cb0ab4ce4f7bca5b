import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";

/** A scratch file that nothing has written to for this long belongs to a process that died. */
const ABANDONED_MS = 60 * 60_000;
/** File times are coarse, so a file that changed less than this long ago could change again and keep them. */
const SETTLED_MS = 10_000;
const DAY_MS = 24 * 60 * 60_000;
const SCRATCH = /^recollect-[0-9a-f-]{36}\.part$/;

/** Where downloads are kept: `RECOLLECT_CACHE`, else the platform's cache folder. */
export function cacheFolder(env = process.env, platform = process.platform): string {
  if (env.RECOLLECT_CACHE) return resolve(env.RECOLLECT_CACHE);
  if (platform === "win32") return join(env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "recollect", "Cache");
  if (platform === "darwin") return join(homedir(), "Library", "Caches", "recollect");
  return join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "recollect");
}

/** A file's SHA-256 in hex, or `undefined` if it cannot be read. */
export async function checksum(path: string): Promise<string | undefined> {
  const hash = createHash("sha256");
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
    return hash.digest("hex");
  } catch {
    return undefined;
  }
}

/**
 * Whether a cached file has this checksum. Hashing the models would take a twentieth of a cold start, so a pass is
 * noted beside the file. It holds until the file is touched, and for that day alone, since disks decay unnoticed.
 */
export async function hasChecksum(path: string, expected: string): Promise<boolean> {
  const info = await stat(path).catch(() => undefined);
  if (!info) return false;
  const now = Date.now();
  const note = [expected, info.ino, info.size, info.mtimeMs, info.ctimeMs, Math.floor(now / DAY_MS)].join(" ");
  if (note === (await readFile(`${path}.checked`, "utf8").catch(() => undefined))) return true;
  if ((await checksum(path)) !== expected) return false;
  // A torn note matches nothing, and a read-only cache goes without.
  if (now - info.ctimeMs > SETTLED_MS) await writeFile(`${path}.checked`, note).catch(() => {});
  return true;
}

/** Lends `work` a path in `folder` that no other process uses, and removes whatever is left there. */
export async function withScratch<Value>(folder: string, work: (path: string) => Promise<Value>): Promise<Value> {
  await mkdir(folder, { recursive: true });
  const path = join(folder, `recollect-${randomUUID()}.part`);
  try {
    return await work(path);
  } finally {
    await rm(path, { force: true });
  }
}

/** Makes `path` appear whole or not at all. Processes may race: the last to finish wins. */
export function writeWhole(path: string, write: (file: FileHandle) => Promise<void>): Promise<void> {
  return withScratch(dirname(path), async (scratch) => {
    const file = await open(scratch, "ax");
    try {
      await write(file);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(scratch, path).catch(async (error: unknown) => {
      // Windows will not replace a file that another process has open, and the winner of a race may have.
      if ((await checksum(path)) !== (await checksum(scratch))) throw error;
    });
  });
}

/** Removes the scratch files that killed processes left in `folder`. */
export async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (!SCRATCH.test(name)) continue;
    const path = join(folder, name);
    const info = await stat(path).catch(() => undefined);
    if (info && Date.now() - info.mtimeMs > ABANDONED_MS) await rm(path, { force: true }).catch(() => {});
  }
}
