// Lists what a checkout promises its users. For each release, add a fixture:
//   npx tsx test/support/surface.ts . > test/fixtures/surface/VERSION.txt
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { InMemoryTransport } from "@modelcontextprotocol/server";
import ts from "typescript";
import { entriesOf } from "./entries.js";

const readJson = (root, name) => JSON.parse(readFileSync(join(root, name), "utf8"));

/** A class, or a schema with its type, is both a value and a type, and has a line for each. */
function exported(root) {
  const entries = entriesOf(root);
  const program = ts.createProgram(
    entries.map(({ source }) => source),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  return Promise.all(
    entries.map(async ({ name, source }) => {
      const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source)));
      const types = symbols.filter((symbol) => {
        const { flags } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        return flags & ts.SymbolFlags.Type;
      });
      return [
        ...Object.keys(await import(source)).map((value) => `value ${name} ${value}`),
        ...types.map((type) => `type ${name} ${type.name}`),
      ];
    }),
  );
}

async function commandLine(root, name) {
  const { command } = await import(join(root, `cli/commands/${name}.ts`));
  const help = [];
  const context = { name, summary: "", terminal: { print: (lines) => help.push(...lines), out: { bold: String } } };
  await command(["--help"], context);
  const lines = [`command ${name}`];
  for (const [, flag, value] of help.join("\n").matchAll(/^ +(--[\w-]+)( \S+)?/gm)) {
    // The unknown flag keeps the command from running. What is refused before it tells how this flag may be used.
    const refusal = (...argv) => command([...argv, "--no-such-flag"], context).catch(({ message }) => message);
    const choices = /Use one of: (.*)\.$/.exec(await refusal(`${flag}=?`))?.[1].split(", ") ?? [];
    const given = `${flag}=${choices[0] ?? "?"}`;
    const repeats = value && !(await refusal(given, given)).includes("given twice");
    const uses = [value ? "VALUE" : "(switch)", ...choices, ...(repeats ? ["(repeatable)"] : [])];
    lines.push(...uses.map((use) => `flag ${name} ${flag} ${use}`));
  }
  return lines;
}

function commands(root) {
  const help = execFileSync(process.execPath, ["--import", "tsx", "cli/main.ts", "--help"], { cwd: root });
  return Promise.all([...String(help).matchAll(/^ {2}([a-z][\w-]*) {2}/gm)].map(([, name]) => commandLine(root, name)));
}

async function mcpTools(root) {
  const { inMemory } = await import(join(root, "index.ts"));
  const { mcpServer } = await import(join(root, "cli/mcp-server.ts"));
  const [near, far] = InMemoryTransport.createLinkedPair();
  await mcpServer(inMemory({ embeddings: false }), {}).connect(far);
  const client = new Client({ name: "surface", version: "1" });
  await client.connect(near);
  const { tools } = await client.listTools();
  await client.close();
  const fields = (schema) => Object.keys(schema?.properties ?? {});
  return tools.map(({ name, inputSchema, outputSchema }) => [
    `mcp ${name}`,
    ...fields(inputSchema).map((field) => `mcp ${name} takes ${field}`),
    ...fields(outputSchema).map((field) => `mcp ${name} gives ${field}`),
  ]);
}

function graphs(root) {
  return Promise.all(
    Object.entries(readJson(root, "langgraph.json").graphs).map(async ([name, place]) => {
      const [file, variable] = place.split(":");
      return (await import(join(root, file)))[variable] ? [`graph ${name}`] : [];
    }),
  );
}

/** One line for each thing that a user's program may rely on. */
export async function surfaceOf(root) {
  const { bin, exports } = readJson(root, "package.json");
  const lines = [
    ...Object.keys(bin).map((name) => `bin ${name}`),
    ...Object.keys(exports).map((subpath) => `subpath ${subpath}`),
  ];
  for (const part of [exported, commands, mcpTools, graphs]) lines.push(...(await part(root)).flat());
  return lines.sort();
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log((await surfaceOf(resolve(process.argv[2]))).join("\n"));
