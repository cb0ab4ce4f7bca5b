import pLimit from "p-limit";
import { cancellable } from "../../../core/cancel.js";
import { messageOf, type Warning } from "../../../core/errors.js";
import type { Database, Query } from "./database.js";

/** An index on the table `records`. `schema` is quoted. */
interface Index {
  schema: string;
  name: string;
  definition: string;
}

/** The pause before a second build of one index. It doubles each time, since a build can cost minutes and fail again. */
export const FIRST_PAUSE_MS = 5 * 60_000;
const LOOK_EVERY_MS = 1_000;
/** Looks in a row that find a build held up, before it is left to the server. */
const PATIENCE = 2;

/** A load counts as over when it has been quiet for this long. One that never ends gets its index all the same. */
export const LOAD = { quietMs: 30_000, longestMs: 15 * 60_000 };

/** The processes that are building or dropping an index of the table. Autovacuum has no user, and gives way. */
const BUILDERS = `SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid)
  WHERE relation = to_regclass($1) AND datname = current_database()
    AND mode = 'ShareUpdateExclusiveLock' AND usesysid IS NOT NULL`;

/** Parallel workers keep the index in shared memory, of which a container has 64 MB. The server calls that a full disk. */
const lacksRoom = (error: unknown) => ["53100", "53200"].includes(Object(Object(error).cause).code);

/**
 * Builds indexes beside other writers. Such a build waits for every older snapshot in the database, such as pg_dump's,
 * so it is attended only while it makes headway. Two on one table can deadlock, so they take turns.
 */
export class IndexBuilds {
  private readonly oneAtATime = pLimit(1);
  private readonly running = new Map<string, Promise<void>>();
  private readonly attempts = new Map<string, { count: number; nextAt: number }>();
  private readonly postponed = new Map<string, { index: Index; since: number; timer: NodeJS.Timeout }>();

  constructor(
    private readonly database: Database,
    private readonly onWarning: (warning: Warning) => void,
  ) {}

  /** Resolves when the index is there, has failed, has to wait for a later write, or is left to the server. */
  ensure(index: Index): Promise<void> {
    const { name } = index;
    clearTimeout(this.postponed.get(name)?.timer);
    this.postponed.delete(name);
    const run = async () => {
      if (Date.now() < (this.attempts.get(name)?.nextAt ?? 0) || (await this.inspect(index)).isValid) return;
      await this.oneAtATime(() =>
        this.build(index).catch((error) => {
          if (!lacksRoom(error)) throw error;
          return this.build(index, false);
        }),
      );
    };
    const result =
      this.running.get(name) ??
      run()
        .catch((error) => this.warn(`${messageOf(error)} A later write will try again.`))
        .finally(() => this.running.delete(name));
    this.running.set(name, result);
    return result;
  }

  /** Leaves the build until a load is over. A row costs several times as much to add to an index as to build one over. */
  postpone(index: Index): void {
    const { since = Date.now(), timer: earlier } = this.postponed.get(index.name) ?? {};
    clearTimeout(earlier);
    const wait = Math.max(0, Math.min(LOAD.quietMs, since + LOAD.longestMs - Date.now()));
    this.postponed.set(index.name, { index, since, timer: setTimeout(() => this.ensure(index), wait).unref() });
  }

  async settled(): Promise<void> {
    for (const { index } of this.postponed.values()) void this.ensure(index);
    await Promise.allSettled(this.running.values());
  }

  /** `isValid` is null without the index, and false during a build or after one that was cut short. */
  private async inspect({ schema, name }: Index) {
    const [found] = await this.database.query<{ isValid: boolean | null; isBusy: boolean }>(
      `SELECT (SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass($2)) AS "isValid",
        EXISTS (${BUILDERS}) AS "isBusy"`,
      [`${schema}.records`, `${schema}.${name}`],
    );
    return found ?? { isValid: null, isBusy: false };
  }

  private async build(index: Index, inParallel = true): Promise<void> {
    const { schema, name, definition } = index;
    const { isValid, isBusy } = await this.inspect(index);
    if (isValid || isBusy) return;
    const statements = [
      ...(isValid === false ? [`DROP INDEX CONCURRENTLY IF EXISTS ${schema}.${name}`] : []),
      `CREATE INDEX CONCURRENTLY IF NOT EXISTS ${name} ON ${schema}.records ${definition}`,
    ];
    const runAll = async (query: Query) => {
      for (const statement of statements) if (!(await this.attend(query(statement), schema))) return false;
      return true;
    };
    let isBuilt = false;
    try {
      isBuilt = await this.database.unhurried(runAll, { inParallel });
      if (!isBuilt)
        this.warn("Its build is left to the server, where it may be waiting for older transactions to end.");
    } finally {
      const count = this.attempts.get(name)?.count ?? 0;
      if (!isBuilt) this.attempts.set(name, { count: count + 1, nextAt: Date.now() + FIRST_PAUSE_MS * 2 ** count });
    }
  }

  /** True when the statement has ended, and false once it is held up. */
  private async attend(statement: Promise<unknown>, schema: string): Promise<boolean> {
    const ended = statement.then(() => true);
    for (let heldUp = 0; heldUp < PATIENCE; ) {
      if (await within(LOOK_EVERY_MS, ended, false)) return true;
      const waiting = this.database
        .query(`SELECT FROM pg_locks WHERE NOT granted AND pid IN (${BUILDERS})`, [`${schema}.records`])
        .then((locks) => locks.length > 0);
      // No answer means that the pool has no other connection to give, and needs this one back.
      heldUp = (await within(LOOK_EVERY_MS, waiting, true)) ? heldUp + 1 : 0;
    }
    return within(0, ended, false);
  }

  private warn(reason: string): void {
    const message = `The write is stored, but its scope's vector index has to wait. ${reason}`;
    this.onWarning({ code: "UPKEEP_FAILED", message });
  }
}

const LATE = new Error("The wait is over.");

function within<Value>(ms: number, work: Promise<Value>, otherwise: Value): Promise<Value> {
  return cancellable(() => work, undefined, { ms, error: () => LATE }).catch((error) => {
    if (error !== LATE) throw error;
    return otherwise;
  });
}
