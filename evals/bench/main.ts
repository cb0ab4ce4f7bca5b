/** `npm run bench -- [SUITE...] [OPTION...]`. See docs/internals/benchmarks.md. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { z } from "zod";
import { parse } from "../../core/errors.js";
import type { Settings } from "./contender-process.js";
import { durable, memory, upkeep } from "./stores.js";
import { tenants } from "./tenants.js";

const suites = {
  memory,
  lance: durable("lance"),
  "lance-spans": async (settings: Settings) => (await import("./spans.js")).spans(settings),
  upkeep,
  models: async (settings: Settings) => (await import("./models.js")).models(settings),
  "lance-tenants": tenants.lance,
  answers: async (settings: Settings) => (await import("./answers.js")).answers(settings),
  context: async (settings: Settings) => (await import("./context.js")).context(settings),
  postgres: durable("postgres"),
  "postgres-tenants": tenants.postgres,
  crowd: async (settings: Settings) => (await import("./crowded-table.js")).crowd(settings),
};
const needsServer = (name: string) => name.startsWith("postgres") || name === "crowd";
const Suite = z.enum(Object.keys(suites) as (keyof typeof suites)[]);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sizes: { type: "string" },
    cpu: { type: "boolean" },
    postgres: { type: "string" },
    data: { type: "string" },
    against: { type: "string" },
    keep: { type: "string" },
    "one-session": { type: "boolean", default: false },
  },
});
const { postgres = process.env.RECOLLECT_TEST_POSTGRES, data, keep, against, "one-session": oneSession } = values;
const given = values.sizes?.split(",").map(Number);
const sizes = parse(z.array(z.int().min(1_000)).optional(), given, "--sizes");
const usual = Suite.options.filter((name) => postgres || !needsServer(name));
const chosen = positionals.length > 0 ? parse(z.array(Suite), positionals, "suite") : usual;
if (chosen.some(needsServer) && !postgres) throw new Error("The suites on PostgreSQL need --postgres URL.");

const clock = values.cpu ? "cpu" : "wall";
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, ${clock} time`);
for (const name of chosen) {
  const usualSizes = name.startsWith("lance") ? [10_000, 100_000, 1_000_000] : [10_000, 100_000];
  await suites[name]({ clock, postgres, data, keep, against, oneSession, sizes: sizes ?? usualSizes });
}
