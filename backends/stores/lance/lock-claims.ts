import { mkdir, readdir, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Table } from "@lancedb/lancedb";
import type { Schema } from "apache-arrow";
import { messageOf } from "../../../core/errors.js";
import { dialect } from "./dialect.js";
import { reread } from "./faults.js";
import type { Library } from "./library.js";
import { type ClaimStore, LEASE_MS } from "./lock.js";

export function ignoreMissing(error: unknown): undefined {
  if (Object(error).code !== "ENOENT") throw error;
}

/** Claims as empty files, named after the table that they lock. */
export function folderClaims(folder: string, name: string): ClaimStore {
  const prefix = `${name}.`;
  const path = (claim: string) => join(folder, prefix + claim);
  return {
    async post(claim) {
      await mkdir(folder, { recursive: true });
      await writeFile(path(claim), "");
    },
    renew: (claim) => utimes(path(claim), new Date(), new Date()).catch(ignoreMissing),
    withdraw: (claim) => rm(path(claim), { force: true }),
    async list() {
      const claims = [];
      for (const file of await readdir(folder)) {
        const found = file.startsWith(prefix) && (await stat(join(folder, file)).catch(ignoreMissing));
        if (found) claims.push({ claim: file.slice(prefix.length), renewed: found.mtimeMs });
      }
      return claims;
    },
  };
}

const TIDY_EVERY = 50;
const MOST_ATTEMPTS = 10;

/** What claims need of the database that keeps their table. */
interface Tables {
  readonly library: Library;
  readonly label: string;
  ensure(name: string, schema: Schema): Promise<Table>;
}

/** Claims as the rows of a table, for object storage, which LanceDB alone knows how to reach. */
export function tableClaims(database: Tables, name: string): ClaimStore {
  const { Field, Float64, Schema, Utf8 } = database.library.arrow;
  const schema = new Schema([new Field("claim", new Utf8(), true), new Field("renewed", new Float64(), true)]);
  const table = () => reread(database.label, () => database.ensure(`${name}-lock`, schema));
  const where = (claim: string) => `claim = ${dialect.value(claim)}`;
  /** Of two writers that both create the table, the later one replaces it, and a change that crosses that is not made. */
  async function change<Value>(work: (claims: Table) => Promise<Value>): Promise<Value> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work(await table());
      } catch (error) {
        if (attempt === MOST_ATTEMPTS || !/Incompatible transaction/.test(messageOf(error))) throw error;
      }
    }
  }
  return {
    async post(claim) {
      const { version } = await change((claims) => claims.add([{ claim, renewed: Date.now() }]));
      // Tidying may lose a race with another writer, and can wait for the next time.
      if (version % TIDY_EVERY > 2 || version < TIDY_EVERY) return;
      await (await table()).optimize({ cleanupOlderThan: new Date(Date.now() - 2 * LEASE_MS) }).catch(() => {});
    },
    async renew(claim) {
      await change((claims) => claims.update({ where: where(claim), values: { renewed: Date.now() } }));
    },
    async withdraw(claim) {
      await change((claims) => claims.delete(where(claim)));
    },
    list: async () => (await table()).query().toArray(),
  };
}
