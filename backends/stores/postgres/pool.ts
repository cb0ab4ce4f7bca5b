import { missingPeer, RecollectError } from "../../../core/errors.js";
import type { Pool } from "./database.js";

const CONNECT_TIMEOUT_MS = 10_000;

export interface Server {
  pool: Pool;
  /** Holds no user, password or settings. */
  address: string;
  end(): Promise<void>;
}

export async function reach(server: string | Pool): Promise<Server> {
  if (typeof server !== "string") return { pool: server, address: "PostgreSQL", end: async () => {} };
  const { default: pg } = await import("pg").catch(missingPeer("pg"));
  const settings = { connectionString: server, keepAlive: true, fallback_application_name: "recollect" };

  /** Set on the pool, the timeout would also cut short a healthy wait for a free connection. */
  class Client extends pg.Client {
    constructor() {
      super({ ...settings, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    }
  }

  let address: string;
  try {
    // A "/", "?" or "#" in a password would leave part of it where the host or the database belongs.
    if (/^[^/]*\/\/[^/?#]*[/?#][^=]*@/.test(server)) throw new URIError();
    const { host, port, database } = new Client();
    address = `postgres://${host}:${port}/${database ?? ""}`;
  } catch (error) {
    const fault = Object(error).path ? `names a file that cannot be read: ${Object(error).path}.` : "cannot be read.";
    throw new RecollectError(
      "INVALID_INPUT",
      `The PostgreSQL URL ${fault} Check it, and percent-encode any punctuation in its password.`,
    );
  }
  const pool = new pg.Pool({ Client, allowExitOnIdle: true });
  // The pool drops an idle connection that breaks, and opens another when it needs one.
  pool.on("error", () => {});
  return { pool, address, end: () => pool.end() };
}
