import { RecollectError } from "../../../core/errors.js";
import { damaged, foreignStore, missingStore, newerFormat } from "../faults.js";
import type { Database, Query } from "./database.js";

/** Rises with any change that an earlier release would misread, a change to `terms` included. */
const FORMAT = 1;

/** Quoted schema names. Every table, and everything of pgvector's, is named in full: `search_path` is the user's. */
export interface Names {
  schema: string;
  pgvector: string;
}

export interface Installation extends Names {
  /** pgvector has `halfvec` from 0.7. */
  hasHalfvec: boolean;
}

// These tables are the stored format: see docs/internals/formats.md before changing them.
const definition = ({ schema, pgvector }: Names) => `
  CREATE TABLE ${schema}.recollect (format integer PRIMARY KEY, embedder text);
  INSERT INTO ${schema}.recollect VALUES (${FORMAT});
  CREATE TABLE ${schema}.scopes (scope uuid PRIMARY KEY, totals text NOT NULL);
  CREATE TABLE ${schema}.records (
    key uuid PRIMARY KEY,
    scope uuid NOT NULL,
    session_key uuid NOT NULL,
    sequence bigint NOT NULL,
    pending boolean NOT NULL,
    ${["status", "kind", "said", "speaker", "session", "id"].map((name) => `${name} text COLLATE "C" NOT NULL`)},
    starts text[] COLLATE "C" NOT NULL,
    ends text[] COLLATE "C" NOT NULL,
    marks uuid[] NOT NULL,
    terms bigint[] NOT NULL,
    vector ${pgvector}.vector,
    record text NOT NULL
  ) WITH (toast_tuple_target = 8160);
  CREATE INDEX ON ${schema}.records (scope, said);
  CREATE INDEX ON ${schema}.records (session_key, sequence);
  CREATE INDEX ON ${schema}.records (scope) WHERE pending;
  CREATE INDEX ON ${schema}.records USING gin (marks) WITH (gin_pending_list_limit = 256);
  CREATE INDEX ON ${schema}.records USING gin (terms) WITH (gin_pending_list_limit = 256);
  -- The planner's samples would keep copies of what is later forgotten.
  ALTER TABLE ${schema}.scopes ALTER totals SET STATISTICS 0;
  ALTER TABLE ${schema}.records
    ${["speaker", "session", "id", "vector", "record"].map((name) => `ALTER ${name} SET STATISTICS 0`)}`;

const TABLES = ["recollect", "scopes", "records"];

interface Survey {
  /** Null without the schema. */
  tables: string[] | null;
  pgvector: string | null;
}

async function survey(query: Query, schema: string): Promise<Survey> {
  const [found] = await query<Survey>(
    `SELECT
      (SELECT array(SELECT relname::text FROM pg_class WHERE relnamespace = space.oid AND relkind IN ('r', 'p'))
        FROM pg_namespace space WHERE nspname = $1) AS tables,
      (SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'vector') AS pgvector`,
    [schema],
  );
  return found as Survey;
}

async function begin(query: Query, schema: string, label: string): Promise<Survey> {
  // Another process may have begun the store meanwhile.
  const before = await survey(query, schema);
  if (before.tables?.length) return before;
  if (!before.pgvector) {
    await query("CREATE EXTENSION IF NOT EXISTS vector").catch((cause) => {
      const remedy = "Install pgvector on the server, and run CREATE EXTENSION vector in this database as a superuser.";
      throw new RecollectError("MISSING_DEPENDENCY", `${label} needs pgvector. ${remedy}`, { cause });
    });
  }
  if (!before.tables) await query(`CREATE SCHEMA "${schema}"`);
  const pgvector = (await survey(query, schema)).pgvector ?? "";
  await query(definition({ schema: `"${schema}"`, pgvector }));
  return { tables: TABLES, pgvector };
}

/** Refuses a store that this release cannot read, and begins one where there is none. */
export async function checkFormat(database: Database, schema: string, create: boolean): Promise<Installation> {
  const { label, query } = database;
  let found = await survey(query, schema);
  if (!found.tables?.length) {
    if (!create) throw missingStore(label);
    found = await database.transaction((locked) => begin(locked, schema, label), { lock: "recollect" });
  }
  if (!found.tables?.includes("recollect")) throw foreignStore(label, "schema");
  const [header] = await query<{ format: string | null }>(
    `SELECT to_jsonb(header) ->> 'format' AS format FROM "${schema}".recollect header LIMIT 1`,
  );
  const format = Number(header?.format);
  if (format > FORMAT) throw newerFormat(label, format, FORMAT);
  const missing = TABLES.filter((name) => !found.tables?.includes(name));
  if (!(format >= 1)) throw missing.length > 0 ? foreignStore(label, "schema") : damaged(label, "its format is lost");
  if (missing.length > 0 || !found.pgvector) throw damaged(label, `${missing[0] ?? "pgvector"} is missing`);
  const halfvec = await query("SELECT FROM pg_type WHERE typname = 'halfvec' AND typnamespace = $1::regnamespace", [
    found.pgvector,
  ]);
  return { schema: `"${schema}"`, pgvector: found.pgvector, hasHalfvec: halfvec.length > 0 };
}
