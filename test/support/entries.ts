import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Each name that users import, such as "recollect/lance", and the source file that it is built from. */
export function entriesOf(root: string) {
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return Object.entries<string>(manifest.exports)
    .filter(([, built]) => built.startsWith("./dist/"))
    .map(([subpath, built]) => ({
      name: manifest.name + subpath.slice(1),
      source: join(root, built.slice("./dist/".length).replace(/\.js$/, ".ts")),
    }));
}

export const entries = entriesOf(root);
