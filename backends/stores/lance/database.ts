import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Connection, Table } from "@lancedb/lancedb";
import type { Schema } from "apache-arrow";
import { messageOf, RecollectError } from "../../../core/errors.js";
import { closedStore } from "../faults.js";
import { explain } from "./faults.js";
import type { Library } from "./library.js";
import { Lock } from "./lock.js";
import { folderClaims, ignoreMissing, tableClaims } from "./lock-claims.js";
import { Mirrors } from "./mirrors.js";

/** Tables kept open. The rest are opened again when needed, so memory does not grow with the number of scopes. */
const OPEN_TABLES = 256;

/** The tables and locks of one store. `folder` is set when it is on a file system. */
export class Database {
  /** Upkeep that waits for the last write, by table. */
  readonly beforeClose = new Map<string, () => Promise<void>>();
  readonly mirrors = new Mirrors();
  private readonly tables = new Map<string, Table>();
  private readonly locks = new Map<string, Lock>();

  constructor(
    readonly library: Library,
    private connection: Connection,
    private readonly reconnect: () => Promise<Connection>,
    readonly label: string,
    private readonly folder?: string,
  ) {}

  async open(name: string): Promise<Table | undefined> {
    if (!this.connection.isOpen()) throw closedStore(this.label);
    const table = this.tables.get(name) ?? (await this.find(name));
    if (!table) return undefined;
    this.tables.delete(name);
    this.tables.set(name, table);
    const [oldest] = this.tables.keys();
    if (oldest && this.tables.size > OPEN_TABLES) this.tables.delete(oldest);
    return table;
  }

  /** Tables begin empty, so that one with data and no version is damaged, and not one whose creation was cut short. */
  async ensure(name: string, schema: Schema): Promise<Table> {
    return (await this.open(name)) ?? this.connection.createEmptyTable(name, schema, { existOk: true });
  }

  names(): Promise<string[]> {
    return this.connection.tableNames();
  }

  async exclusively<Value>(name: string, work: () => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    const { folder } = this;
    const lock = new Lock(folder ? folderClaims(join(folder, "locks"), name) : tableClaims(this, name));
    try {
      await lock.acquire(signal).catch((error) => {
        throw signal?.aborted ? signal.reason : explain(this.label, error);
      });
      this.locks.set(name, lock);
      return await work();
    } finally {
      if (this.locks.get(name) === lock) this.locks.delete(name);
      await lock.release();
    }
  }

  /** Called just before a change is committed. */
  async confirmLock(name: string): Promise<void> {
    if (await this.locks.get(name)?.isHeld()) return;
    throw new RecollectError(
      "BACKEND_FAILED",
      `${this.label} was taken over by another writer while this process stalled. Try the write again.`,
    );
  }

  /** Where a table's files are, if the store is on a file system. */
  folderOf(name: string): string | undefined {
    return this.folder && join(this.folder, `${name}.lance`);
  }

  /** Deletes the half-written files of killed writers, which LanceDB's own clean-up does not know. */
  async sweep(name: string): Promise<void> {
    const root = this.folderOf(name);
    if (!root) return;
    for (const path of await readdir(root, { recursive: true })) {
      if (/(^|[\\/])\.tmp[^\\/]*$|#\d+$/.test(path)) await rm(join(root, path), { force: true, recursive: true });
    }
  }

  /**
   * LanceDB keeps the pages of deleted files and indexes until its caches are full, and only a new connection is rid
   * of them. Reads in progress keep the old one, which goes when it is collected.
   */
  async dropCaches(): Promise<void> {
    this.connection = await this.reconnect();
    this.tables.clear();
  }

  async close(): Promise<void> {
    this.mirrors.clear();
    for (const work of this.beforeClose.values()) await work();
    for (const table of this.tables.values()) table.close();
    this.tables.clear();
    this.connection.close();
  }

  private async find(name: string): Promise<Table | undefined> {
    // Looked at first: data that appears later belongs to a table that was created meanwhile.
    const data = this.folder && (await readdir(join(this.folder, `${name}.lance`, "data")).catch(ignoreMissing));
    try {
      return await this.connection.openTable(name);
    } catch (error) {
      if (!/Table '.*' (was not found|exists but could not be loaded)/.test(messageOf(error))) throw error;
      if (data?.length) throw new Error(`the versions of ${name}.lance were not found`, { cause: error });
      return undefined;
    }
  }
}
