import { createHash, randomBytes } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { createServer, type Server } from "node:net";
import { hostname } from "node:os";

/** Who made a claim. `id` means something only to those in the same `space`. Neither holds a hyphen. */
export interface Owner {
  space: string;
  id: string;
}

/** What only Linux can tell. */
function fromProc(read: (path: string, encoding: "utf8") => string, path: string): string {
  try {
    return read(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

/** Every host's root namespaces have the same ids, and hosts may share a name. Only the boot id tells them apart. */
const BOOT = fromProc(readFileSync, "sys/kernel/random/boot_id");
const NETWORK = fromProc(readlinkSync, "self/ns/net");

const spaceOf = (...parts: string[]) =>
  createHash("sha256")
    .update([hostname(), BOOT, ...parts].join(" "))
    .digest("hex")
    .slice(0, 12);

const PROCESS_SPACE = spaceOf("process", fromProc(readlinkSync, "self/ns/pid"));
/** Releases of libuv pad a socket's name differently, and so do not see each other's. */
const SOCKET_SPACE = BOOT && NETWORK ? spaceOf("socket", NETWORK, process.versions.uv) : undefined;

/** Takes a name among Linux's abstract sockets, unless it is in use. No file is made, and nothing is served. */
function takeName(id: string): Promise<Server | undefined> {
  return new Promise<Server | undefined>((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on("error", () => resolve(undefined));
    // In a cluster, a name that is not exclusive would be held by the primary process.
    server.listen({ path: `\0recollect-writer-${id}`, exclusive: true }, () => resolve(server));
  }).catch(() => undefined);
}

async function identify(): Promise<Owner> {
  const id = randomBytes(8).toString("hex");
  if (SOCKET_SPACE && (await takeName(id))) return { space: SOCKET_SPACE, id };
  return { space: PROCESS_SPACE, id: String(process.pid) };
}

let self: Promise<Owner> | undefined;

/**
 * A process id is a poor sign of life: a restarted container gets the same one, in another namespace, and a worker
 * thread ends without its process. So on Linux a writer holds a random name, which the kernel frees when it ends.
 */
export function thisOwner(): Promise<Owner> {
  self ??= identify();
  return self;
}

/** True only when it is certain. */
export async function hasEnded({ space, id }: Owner): Promise<boolean> {
  if (space === SOCKET_SPACE) return (await takeName(id))?.close() !== undefined;
  if (space !== PROCESS_SPACE) return false;
  try {
    process.kill(Number(id), 0);
    return false;
  } catch (error) {
    return Object(error).code === "ESRCH";
  }
}
