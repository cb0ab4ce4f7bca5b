import { createHash, randomUUID } from "node:crypto";
import { appendFile, mkdir, open, readdir, rm, stat, utimes } from "node:fs/promises";
import { dirname, join } from "node:path";

/** An entry is a checksum of the rest, a key, a dimension and that many floats, all in 32-bit words. */
const KEY_AT = 4;
const DIMENSION_AT = 20;
const VECTOR_AT = 24;
/** Files are removed whole, so none may take more than this share of the limit. */
const LARGEST_SHARE = 1 / 8;
/** Each file counts as this share at least, which bounds their number too. */
const SMALLEST_SHARE = 1 / 1000;

export const keyOf = (text: string) =>
  createHash("sha256")
    .update(text)
    .digest()
    .toString("hex", 0, DIMENSION_AT - KEY_AT);

/** FNV-1a by words, with a shift so that high bits count in full. It is there to notice damage. */
function checksumOf(entry: Buffer): number {
  let sum = 0x811c9dc5;
  for (const word of new Int32Array(entry.buffer, entry.byteOffset + KEY_AT, (entry.length - KEY_AT) / 4)) {
    sum = Math.imul(sum ^ word, 0x01000193);
    sum ^= sum >>> 15;
  }
  return sum;
}

function entryOf([key, vector]: [string, Float32Array]): Buffer {
  const entry = Buffer.alloc(VECTOR_AT + vector.byteLength);
  entry.write(key, KEY_AT, "hex");
  entry.writeUInt32LE(vector.length, DIMENSION_AT);
  new Float32Array(entry.buffer, VECTOR_AT).set(vector);
  entry.writeInt32LE(checksumOf(entry));
  return entry;
}

const filesIn = async (folder: string) =>
  (await readdir(folder, { recursive: true }).catch(() => []))
    .filter((name) => name.endsWith(".f32"))
    .map((name) => join(folder, name));

/**
 * One embedder's vectors, in a folder beside those of others, with which it shares `limit` bytes. Each writer appends
 * to files of its own, so there are no locks. What cannot be read or written is only embedded again, so nothing throws.
 */
export class VectorShelf {
  private readonly entries = new Map<string, { vector: Float32Array; file: string }>();
  /** How many bytes of each file are in `entries`. */
  private readonly consumed = new Map<string, number>();
  private readonly used = new Set<string>();
  private own?: string;
  private writing = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly limit: number,
  ) {}

  /** The vectors that are here, counting whatever others have written by now. */
  async get(keys: readonly string[]): Promise<Map<string, Float32Array>> {
    if (keys.some((key) => !this.entries.has(key))) {
      for (const file of await filesIn(this.folder)) if (file !== this.own) await this.read(file).catch(() => {});
    }
    const found = new Map<string, Float32Array>();
    for (const key of keys) {
      const entry = this.entries.get(key);
      if (!entry) continue;
      found.set(key, entry.vector);
      if (this.used.has(entry.file)) continue;
      this.used.add(entry.file);
      await utimes(entry.file, new Date(), new Date()).catch(() => {});
    }
    return found;
  }

  private async read(file: string): Promise<void> {
    const start = this.consumed.get(file) ?? 0;
    const { size } = await stat(file);
    if (size <= start) return;
    const bytes = Buffer.alloc(size - start);
    const handle = await open(file);
    const { bytesRead } = await handle.read(bytes, 0, bytes.length, start).finally(() => handle.close());
    let at = 0;
    while (at + VECTOR_AT <= bytesRead) {
      const dimension = bytes.readUInt32LE(at + DIMENSION_AT);
      const end = at + VECTOR_AT + 4 * dimension;
      if (end > bytesRead) break;
      if (bytes.readInt32LE(at) === checksumOf(bytes.subarray(at, end))) {
        const vector = new Float32Array(bytes.buffer, at + VECTOR_AT, dimension);
        this.entries.set(bytes.toString("hex", at + KEY_AT, at + DIMENSION_AT), { vector, file });
      }
      at = end;
    }
    this.consumed.set(file, start + at);
  }

  put(vectors: ReadonlyMap<string, Float32Array>): Promise<void> {
    this.writing = this.writing.then(() => this.append(vectors)).catch(() => {});
    return this.writing;
  }

  private async append(vectors: ReadonlyMap<string, Float32Array>): Promise<void> {
    const file = this.own ?? join(this.folder, `${randomUUID()}.f32`);
    for (const [key, vector] of vectors) this.entries.set(key, { vector, file });
    const bytes = Buffer.concat([...vectors].map(entryOf));
    const size = (this.consumed.get(file) ?? 0) + bytes.length;
    this.consumed.set(file, size);
    // A write that fails may leave a torn entry, after which nothing could be read.
    this.own = undefined;
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await appendFile(file, bytes, { mode: 0o600 });
    if (size < this.limit * LARGEST_SHARE) this.own = file;
    if (Number.isFinite(this.limit)) await this.trim();
  }

  /** Removes the files that were used longest ago. */
  private async trim(): Promise<void> {
    const paths = await filesIn(dirname(this.folder));
    const files = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
          () => [],
        ),
      ),
    );
    let total = 0;
    for (const { path, size } of files.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      total += Math.max(size, this.limit * SMALLEST_SHARE);
      if (total > this.limit) await rm(path, { force: true });
    }
  }
}
