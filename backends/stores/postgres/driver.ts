import type { Warning } from "../../../core/errors.js";
import { type Driver, EmbedderIdentity, ROOT, scopeKey } from "../driver.js";
import { MARK } from "../marks.js";
import { Totals } from "../totals.js";
import { connect, type Pool } from "./database.js";
import { decode } from "./faults.js";
import { IndexBuilds } from "./index-builds.js";
import { reach } from "./pool.js";
import { checkFormat } from "./schema.js";
import { PostgresTable } from "./table.js";

interface Access {
  schema: string;
  create: boolean;
  onWarning: (warning: Warning) => void;
}

export async function postgresDriver(server: string | Pool, { schema, create, onWarning }: Access): Promise<Driver> {
  const { pool, address, end } = await reach(server);
  const database = connect(pool, `The store "${schema}" at ${address}`);
  const indexBuilds = new IndexBuilds(database, onWarning);
  async function close() {
    await indexBuilds.settled();
    await database.close();
    await end();
  }
  const names = await checkFormat(database, schema, create).catch(async (error) => {
    await close();
    throw error;
  });
  const header = `${names.schema}.recollect`;

  async function recorded() {
    const [row] = await database.query<{ embedder: string | null }>(`SELECT embedder FROM ${header}`);
    const json = row?.embedder;
    return json ? decode(database, () => EmbedderIdentity.parse(JSON.parse(json))) : undefined;
  }

  return {
    label: database.label,
    table(scope) {
      const name = scope === ROOT ? undefined : scope;
      return new PostgresTable({ ...names, database, scope: scopeKey(scope), name, indexBuilds, onWarning });
    },
    async scopes() {
      const rows = await database.query<{ totals: string; held: boolean }>(
        `SELECT totals,
            (SELECT true FROM ${names.schema}.records WHERE scope = listed.scope AND kind <> $2 LIMIT 1) IS TRUE AS held
          FROM ${names.schema}.scopes listed WHERE scope <> $1`,
        [scopeKey(ROOT), MARK],
      );
      const nameIn = (totals: string) => decode(database, () => Totals.parse(JSON.parse(totals))).name;
      return rows.map(({ totals, held }) => ({ name: nameIn(totals), holdsRecords: held }));
    },
    async embedder(claim) {
      const known = await recorded();
      if (known || !claim) return known;
      const record = `UPDATE ${header} SET embedder = $1 WHERE embedder IS NULL`;
      await database.transaction((query) => query(record, [JSON.stringify(claim)]));
      return recorded();
    },
    close,
  };
}
