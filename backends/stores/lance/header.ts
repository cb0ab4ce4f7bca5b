import { EmbedderIdentity } from "../driver.js";
import { damaged, foreignStore, missingStore, newerFormat } from "../faults.js";
import type { Database } from "./database.js";
import { explain, reread } from "./faults.js";

/** Rises with any change that an earlier release would misread, a change to `terms` included. */
const FORMAT = 1;
/** A table without rows. The metadata of its one column says what the store is. */
const HEADER = "recollect";

const readHeader = (database: Database) =>
  reread(database.label, async () => {
    const schema = await (await database.open(HEADER))?.schema();
    return schema && (schema.fields.find(({ name }) => name === "store")?.metadata ?? new Map<string, string>());
  });

/** Refuses a store that this release cannot read, and begins one where there is none. */
export async function checkFormat(database: Database, create: boolean): Promise<void> {
  const { label, library } = database;
  let header = await readHeader(database);
  if (!header) {
    const others = (await database.names()).filter((name) => name !== HEADER && name !== `${HEADER}-lock`);
    // Another process may have begun the store meanwhile.
    header = await readHeader(database);
    if (!header && others.some((name) => name.startsWith("scope-"))) throw damaged(label, `${HEADER}.lance is missing`);
    if (!header && others.length > 0) throw foreignStore(label, "folder");
  }
  if (!header) {
    if (!create) throw missingStore(label);
    const { Field, Schema, Utf8 } = library.arrow;
    const schema = new Schema([new Field("store", new Utf8(), true, new Map([["format", String(FORMAT)]]))]);
    await database.exclusively(HEADER, () => database.ensure(HEADER, schema));
    header = await readHeader(database);
  }
  const format = Number(header?.get("format"));
  if (!(format >= 1)) throw foreignStore(label, "folder");
  if (format > FORMAT) throw newerFormat(label, format, FORMAT);
}

export async function recordedEmbedder(database: Database, claim?: EmbedderIdentity) {
  const read = async () => {
    const json = (await readHeader(database))?.get("embedder");
    return json === undefined ? undefined : EmbedderIdentity.parse(JSON.parse(json));
  };
  const record = async () => {
    if (await read()) return;
    const metadata = { embedder: JSON.stringify(claim) };
    await (await database.open(HEADER))?.updateFieldMetadata([{ path: "store", metadata }]);
  };
  try {
    if (claim && !(await read())) await database.exclusively(HEADER, record);
    return await read();
  } catch (error) {
    throw explain(database.label, error);
  }
}
