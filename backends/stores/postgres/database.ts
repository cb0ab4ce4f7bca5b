import { createHash } from "node:crypto";
import { cancellable } from "../../../core/cancel.js";
import { closedStore } from "../faults.js";
import { explain } from "./faults.js";

interface Client {
  /** The server process, as it was announced on connecting. A pooler makes one up. */
  processID?: number | null;
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
  release(destroy?: boolean): void;
  on(event: "error", listener: () => void): unknown;
  off(event: "error", listener: () => void): unknown;
}

/** What is used of a `pg` Pool. */
export interface Pool {
  connect(): Promise<Client>;
}

export type Query = <Row>(text: string, values?: unknown[]) => Promise<Row[]>;

type Borrower<Value> = (query: Query, client: Client) => Promise<Value>;

export interface Database {
  readonly label: string;
  /** One statement, on any free connection. */
  query: Query;
  /** Commits when the work resolves. With a `lock`, it first waits for every other transaction with that name. */
  transaction<Value>(
    work: (query: Query) => Promise<Value>,
    options?: { lock?: string; signal?: AbortSignal },
  ): Promise<Value>;
  /**
   * Lends a connection for long statements that no transaction may hold, and then hangs up. A statement that is still
   * running goes on at the server.
   */
  unhurried<Value>(work: (query: Query) => Promise<Value>, options: { inParallel: boolean }): Promise<Value>;
  /** Refuses new work, and waits for the rest: a pool that ends would leave its queue hanging. */
  close(): Promise<void>;
}

// Under a stricter default, a writer would read what was there before it got the lock. The timeout frees the lock of
// one whose machine has vanished.
const BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '5min'";

// Each of these would end a statement that runs long, or whose client has left. Older servers lack some.
const LIFT_LIMITS = `SELECT set_config(name, CASE name WHEN 'client_min_messages' THEN 'error' ELSE '0' END, false)
  FROM pg_settings WHERE pg_backend_pid() = $1 AND name IN (
    'statement_timeout', 'lock_timeout', 'transaction_timeout', 'client_connection_check_interval', 'client_min_messages'
  )`;

// pgvector builds an index several times faster while it fits in memory: here about 200,000 vectors of 384 dimensions.
const MAKE_ROOM = `SELECT set_config('maintenance_work_mem', '256MB', false)
  WHERE pg_backend_pid() = $1 AND pg_size_bytes(current_setting('maintenance_work_mem')) < pg_size_bytes('256MB')`;

const NO_WORKERS = "SELECT set_config('max_parallel_maintenance_workers', '0', false) WHERE pg_backend_pid() = $1";

const lockNumber = (name: string) => createHash("sha256").update(name).digest().readBigInt64BE().toString();

/** Holds nothing on a connection between transactions, so a pooler may stand in between. */
export function connect(pool: Pool, label: string): Database {
  let closed = false;
  const running = new Set<Promise<unknown>>();
  const fail = (error: unknown): never => {
    throw explain(label, error);
  };

  async function borrow<Value>(work: Borrower<Value>, hangUp = false): Promise<Value> {
    if (closed) throw closedStore(label);
    const result = withClient(work, hangUp);
    running.add(result);
    return result.finally(() => running.delete(result));
  }

  async function withClient<Value>(work: Borrower<Value>, hangUp: boolean): Promise<Value> {
    const client = await pool.connect().catch(fail);
    // A lost connection fails its next query. Unheard, it would also end the process.
    const ignore = () => {};
    client.on("error", ignore);
    const query: Query = async <Row>(text: string, values?: unknown[]) =>
      (await client.query(text, values).catch(fail)).rows as Row[];
    try {
      const value = await work(query, client);
      if (!hangUp) client.off("error", ignore);
      client.release(hangUp);
      return value;
    } catch (error) {
      // Hanging up rolls back, and ends a wait for a lock.
      client.release(true);
      throw error;
    }
  }

  return {
    label,
    query: (text, values) => borrow((query) => query(text, values)),
    transaction: (work, { lock, signal } = {}) =>
      borrow(async (query) => {
        await query(BEGIN);
        if (lock) await cancellable(() => query("SELECT pg_advisory_xact_lock($1)", [lockNumber(lock)]), signal);
        const value = await work(query);
        await query("COMMIT");
        return value;
      }),
    unhurried: (work, { inParallel }) =>
      borrow(async (query, { processID }) => {
        // Behind a pooler the ids differ, and nothing is set: it would outlast us, on somebody else's connection.
        for (const settings of [LIFT_LIMITS, MAKE_ROOM, ...(inParallel ? [] : [NO_WORKERS])]) {
          await query(settings, [processID]);
        }
        return work(query);
      }, true),
    async close() {
      closed = true;
      await Promise.allSettled(running);
    },
  };
}
