import { z } from "zod";
import type { ScopedStore } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import type { LanceOptions } from "./lance.js";
import type { PostgresOptions } from "./postgres.js";

const Location = z.string({ error: "must be a folder or a URL." });

/** Opens the store at a folder, an `s3://` URI or a `postgres://` URL, and loads only that store's packages. */
export async function openStore(location: string, options: LanceOptions & PostgresOptions = {}): Promise<ScopedStore> {
  const where = parse(Location, location, "store location");
  if (/^postgres(ql)?:/i.test(where)) return (await import("./postgres.js")).postgres(where, options);
  return (await import("./lance.js")).lance(where, options);
}
