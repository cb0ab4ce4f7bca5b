import { z } from "zod";
import type { ScopedStore } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { hasMethod } from "../../core/has-method.js";
import { checkOptions, type StoreOptions } from "./engine.js";
import type { Pool } from "./postgres/database.js";
import { postgresDriver } from "./postgres/driver.js";
import { resumeStore } from "./store.js";

export interface PostgresOptions extends StoreOptions {
  /** The schema that holds the store's tables, and nothing else. Default: `"recollect"`. */
  schema?: string;
  /** `false` refuses a store that does not exist yet. Default: `true`. */
  create?: boolean;
}

const isPool = (value: unknown) => hasMethod(value, "connect") && "totalCount" in Object(value);
const isUrl = (value: unknown) => typeof value === "string" && /^postgres(ql)?:\/\//i.test(value);

const Server = z.custom<string | Pool>(
  (value) => isUrl(value) || isPool(value),
  'must be a URL such as "postgres://user@host/database", or a pg Pool.',
);
const Options = z.object({
  schema: z
    .string()
    .regex(/^(?!pg_)[a-z_][a-z\d_]{0,62}$/, 'must be up to 63 lower-case letters, digits and "_", such as "memory".')
    .default("recollect"),
  create: z.boolean().default(true),
});

/** A store in PostgreSQL with pgvector. Takes a URL, which needs the package `pg`, or a pool that stays yours to end. */
export async function postgres(server: string | Pool, options: PostgresOptions = {}): Promise<ScopedStore> {
  const settings = checkOptions(options);
  const access = { ...parse(Options, options, "store options"), onWarning: settings.onWarning };
  return resumeStore(await postgresDriver(parse(Server, server, "store location"), access), settings);
}
