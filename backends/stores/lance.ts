import { z } from "zod";
import type { ScopedStore } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { checkOptions, type StoreOptions } from "./engine.js";
import { lanceDriver } from "./lance/driver.js";
import { resumeStore } from "./store.js";

export interface LanceOptions extends StoreOptions {
  /** Settings of an object store, such as `region` and `endpoint`, passed to LanceDB as they are. */
  storageOptions?: Record<string, string>;
  /** `false` refuses a store that does not exist yet. Default: `true`. */
  create?: boolean;
}

const Uri = z.string({ error: "must be a folder or a URI." }).regex(/\S/, 'is empty. Name a folder: "./memory".');
const Options = z.object({
  storageOptions: z.record(z.string(), z.string()).optional(),
  create: z.boolean().default(true),
});

/** A store in a folder or on object storage (`s3://bucket/path`). Needs the package `@lancedb/lancedb`. */
export async function lance(uri: string, options: LanceOptions = {}): Promise<ScopedStore> {
  const settings = checkOptions(options);
  const access = parse(Options, options, "store options");
  const driver = await lanceDriver(parse(Uri, uri, "store location"), { ...access, onWarning: settings.onWarning });
  return resumeStore(driver, settings);
}
