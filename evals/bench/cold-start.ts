/**
 * Times the built command line from a cold start. Run `npm run build`, then
 * `npx tsx evals/bench/cold-start.ts [db] [repeat] [read] [--against CLONE] [--from FILE] [--rounds 9]`.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { z } from "zod";
import { parse } from "../../core/errors.js";
import { checkTurns } from "../../core/turn.js";
import { sampleHistory, samplePath } from "../../ingest/sample.js";
import { cacheFolder } from "../../models/local/cache.js";
import { median } from "./clock.js";
import { show } from "./report.js";

const ASK = ["ask", "What did Ana buy in April?", "--now", "2025-11-01", "--model", "local"];
const REPORT_CPU = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, String(process.cpuUsage().user + process.cpuUsage().system)));`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { against: { type: "string" }, from: { type: "string" }, rounds: { type: "string", default: "9" } },
});
const rounds = parse(z.int().positive(), Number(values.rounds), "--rounds");
const ours = fileURLToPath(new URL("../..", import.meta.url));
const builds = values.against ? [resolve(values.against), ours] : [ours];
const scratch = mkdtempSync(join(tmpdir(), "recollect-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

type Seconds = { wall: number; cpu: number };

function run(build: string, argv: string[], cache = cacheFolder()): Seconds {
  const started = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ["--import", REPORT_CPU, join(build, "dist/cli/main.js"), ...argv],
    {
      env: { ...process.env, RECOLLECT_CACHE: cache },
      stdio: ["ignore", "ignore", "pipe", "pipe"],
    },
  );
  if (status !== 0 || /warning:/i.test(String(output[2]))) throw new Error(`${argv[0]} in ${build}: ${output[2]}`);
  return { wall: (performance.now() - started) / 1e3, cpu: Number(String(output[3])) / 1e6 };
}

/** The lanes take turns, so that a busy machine slows them alike. Prints their medians, and the second as a share of the first. */
function compare(title: string, lanes: [name: string, work: () => Seconds][]): void {
  const runs = Array.from({ length: rounds }, () => lanes.map(([, work]) => work()));
  console.log(`\n${title}, medians of ${rounds}`);
  for (const clock of ["wall", "cpu"] as const) {
    const medians = lanes.map((_, lane) => median(runs.map((round) => round[lane]?.[clock] ?? 0)));
    const [first = 0, second] = medians;
    const each = lanes.map(([name], lane) => `${name} ${show(medians[lane] ?? 0)} s`);
    console.log(`${clock}: ${each.join(", ")}${second ? `, ratio ${show(second / first)}` : ""}`);
  }
}

const eachBuild = (work: (build: string) => Seconds) =>
  builds.map((build): [string, () => Seconds] => [build === ours ? "this build" : "the other", () => work(build)]);

/** Copies of the sample history as JSON Lines, with no two texts the same. */
async function history(count: number): Promise<string> {
  const sample = checkTurns(await sampleHistory());
  const lines = Array.from({ length: count }, (_, n) => {
    const { speaker, text } = sample[n % sample.length] ?? {};
    return JSON.stringify({ speaker, text: `${text} ${n}`, at: new Date(Date.UTC(2025, 0, 1, 0, 4 * n)) });
  });
  const path = join(scratch, `${count}.jsonl`);
  writeFileSync(path, lines.join("\n"));
  return path;
}

const suites = {
  async db() {
    const db = (build: string) => ["--db", join(scratch, `db-${builds.indexOf(build)}`)];
    for (const build of builds) {
      run(build, ["import", values.from ?? samplePath(), ...db(build)]);
      run(build, [...ASK, ...db(build)]);
    }
    compare(
      "ask --db",
      eachBuild((build) => run(build, [...ASK, ...db(build)])),
    );
  },
  async repeat() {
    const argv = [...ASK, "--from", values.from ?? (await history(5_000))];
    const cache = join(scratch, "cache");
    run(ours, [...ASK, "--sample"]);
    function first(): Seconds {
      rmSync(cache, { recursive: true, force: true });
      mkdirSync(cache);
      symlinkSync(join(cacheFolder(), "models"), join(cache, "models"), "junction");
      return run(ours, argv, cache);
    }
    compare("ask --from", [
      ["with no vectors cached", first],
      ["again", () => run(ours, argv, cache)],
    ]);
  },
  async read() {
    const argv = ["import", values.from ?? (await history(100_000)), "--dry-run"];
    compare(
      "import --dry-run",
      eachBuild((build) => run(build, argv)),
    );
  },
};

const Suite = z.enum(Object.keys(suites) as (keyof typeof suites)[]);
for (const name of positionals.length > 0 ? parse(z.array(Suite), positionals, "suite") : Suite.options)
  await suites[name]();
