/**
 * The build's last step: replaces dist/cli/main.js with a bundle. Unbundled, a question first loads over a thousand
 * files, which takes longer than answering it. The library itself is not bundled.
 */
import { chmod, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";

const CHUNKS = "dist/cli/bundle";

await rm(CHUNKS, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["cli/main.ts"],
  outdir: "dist/cli",
  chunkNames: "bundle/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: "warning",
  // Native code, and the clients of outside services, which users update for themselves.
  external: [
    "onnxruntime-node",
    "pg",
    ...["openai", "anthropic", "google-genai", "ollama"].map((provider) => `@langchain/${provider}`),
  ],
  // CommonJS packages require Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  plugins: [
    {
      // It runs users' own controllers and backends, which must meet the same copy of the library that they import.
      name: "leave-eval-out",
      setup: (bundler) =>
        bundler.onResolve({ filter: /^\.\/commands\/eval\.js$/ }, ({ path }) => ({ path, external: true })),
    },
  ],
});

await chmod("dist/cli/main.js", 0o755);

async function notice(folder: string): Promise<string> {
  const { name, version, license } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  const files = (await readdir(folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  const texts = await Promise.all(files.map((file) => readFile(join(folder, file), "utf8")));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

const packages = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = await Promise.all([...new Set(packages)].sort().map(notice));
await writeFile(join(CHUNKS, "LICENSES.txt"), notices.join("\n\n---\n\n"));
