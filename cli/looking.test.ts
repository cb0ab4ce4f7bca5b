import { join } from "node:path";
import { expect, it } from "vitest";
import { recollect } from "../test/support/cli.js";
import { jsonLines, testFiles } from "../test/support/files.js";

const { root, write } = testFiles();
const file = write(
  "turns.jsonl",
  jsonLines([
    { id: "a", speaker: "Ana", text: "I bought a kayak.\u001b[2J", at: "2025-03-01T23:30:00Z" },
    { id: "b", speaker: "Tomas", text: "I play the cello.", at: "2025-03-02T10:00:00Z" },
    { id: "c", speaker: "Tomas", text: "Your kayak leaks.", at: "2025-03-03T00:00:00Z" },
  ]),
);

async function filled(name: string, ...scopes: string[]) {
  const run = (line: string, ...more: string[]) => recollect([...line.split(" "), ...more, "--db", join(root, name)]);
  const json = async (line: string, ...more: string[]) => JSON.parse((await run(`${line} --json`, ...more)).out);
  for (const scope of scopes) await run(`import --lexical --scope ${scope}`, file);
  return { run, json, ids: async (line: string) => (await json(line)).records.map(({ id }) => id) };
}

it("search and list show one scope's records, filtered and in pages", async () => {
  const { run, json, ids } = await filled("look", "ana");
  expect(await ids("search cello --lexical --scope ana --limit 1")).toEqual(["b"]);
  expect(await ids("search kayak --lexical --scope ana --speaker Ana")).toEqual(["a"]);
  expect(await json("list --scope ana --limit 2")).toMatchObject({ records: [{ id: "a" }, { id: "b" }], next: "b" });
  expect(await ids("list --scope ana --after b")).toEqual(["c"]);
  expect(await ids("list --scope ana --on 2025-03-02")).toEqual(["b"]);

  const { out, err } = await run("list --scope ana --limit 1");
  expect(out).toContain("│ I bought a kayak.\\u001b[2J\n  ╰ Ana · Sat 1 Mar 2025, 23:30 · a");
  expect(err).toContain('--after "a"');
  expect(await run("list")).toMatchObject({ code: 0, out: "", err: expect.stringContaining("recollect scopes") });
  for (const wrong of ["search", "list --limit 0", "list --status gone"]) expect((await run(wrong)).code).toBe(2);
});

it("forget --all says that nested scopes remain, and --nested erases them", async () => {
  const { run, json } = await filled("nested", "ana", "ana --scope work", "ben");
  expect((await run("scopes")).out).toBe("ana\nben\n");
  expect(await json("scopes --scope ana")).toEqual({ scopes: ["work"], unnamed: 0 });
  expect(await json("forget --scope ana --all --nested --dry-run")).toEqual({ records: 6 });
  expect((await run("forget --scope ana --all")).err).toContain('1 nested scope, such as "work". Add --nested');
  expect((await run("forget --all --nested")).code).toBe(2);
  expect(await json("forget --scope ana --all --nested")).toEqual({ records: 3 });
  expect((await run("scopes")).out).toBe("ben\n");
});

it.each(["a chat", "an export"])("importing %s again warns of erased turns, or skips them", async (kind) => {
  const { run, json, ids } = await filled(kind, "ana");
  const source = kind === "a chat" ? file : write("backup.jsonl", (await run("export --scope ana")).out);
  await run("forget --scope ana --speaker Tomas");
  const skipping = await json("import --lexical --scope ana --skip-erased", source);
  expect(skipping).toMatchObject({ added: 0, alreadyHad: 1, erased: 2, warnings: [] });
  expect(await ids("list --scope ana")).toEqual(["a"]);
  const again = await json("import --lexical --scope ana", source);
  expect(again).toMatchObject({ added: 2, warnings: [{ code: "ERASED_TURNS", count: 2 }] });
});
