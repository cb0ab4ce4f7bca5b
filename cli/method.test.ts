import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { chatServer } from "../test/support/chat-server.js";
import { recollect } from "../test/support/cli.js";
import { jsonLines, testFiles } from "../test/support/files.js";

const { root, write } = testFiles();
afterEach(() => vi.unstubAllEnvs());

const file = write(
  "turns.jsonl",
  jsonLines([
    { id: "a", speaker: "Ana", text: "I bought one at last, a yellow one.", at: "2025-03-01T10:00:00Z" },
    { id: "b", speaker: "Tomas", text: "Are you well?", at: "2025-04-01T10:00:00Z" },
  ]),
);
const FACT = "Ana bought a yellow kayak.";

async function serve() {
  const server = await chatServer(({ name, text }) =>
    name === "extract_facts_and_triples"
      ? { facts: text.includes("yellow") ? [{ text: FACT, turns: [1], triples: [] }] : [] }
      : { answer: null, citations: [], gaps: [], calculation: null },
  );
  onTestFinished(() => server.close());
  vi.stubEnv("OPENAI_BASE_URL", server.url);
  vi.stubEnv("OPENAI_API_KEY", "test-key");
}

const ask = (...flags) =>
  recollect([
    "ask",
    "Who has a kayak?",
    "--method",
    "kemem",
    "--controller",
    "direct",
    "--lexical",
    "--json",
    ...flags,
  ]);
const texts = ({ out }) => JSON.parse(out).evidence.map(({ text }) => text);

test("import writes a method's records within a cap, goes on without files, and ask finds them with no model", async () => {
  await serve();
  const db = ["--db", join(root, "db"), "--scope", "ana"];
  const importing = (...flags) =>
    recollect(["import", ...db, "--lexical", "--method", "kemem", "--model", "scripted", ...flags]);

  expect((await importing(file, "--max-calls", "0")).out).toMatch(/Added 2.*\n.*0 turns.*the other 2/);
  expect((await ask(...db)).err).toContain("kemem has no records here");
  expect((await importing()).out).toMatch(/^kemem worked through 2 turns with 2 model calls and [\d,]+ tokens\.\n$/);
  expect(JSON.parse((await importing(file, "--json")).out).method).toMatchObject({ processed: 0, pending: 0 });
  expect(texts(await ask(...db))).toContain(FACT);
  expect((await recollect(["search", "kayak", ...db, "--lexical", "--method", "kemem"])).out).toContain(FACT);
  expect((await recollect(["forget", ...db, "--speaker", "Ana", "--dry-run"])).out).toContain("╰ fact from a · ");
});

test("ask writes the records first when it reads a file", async () => {
  await serve();
  expect(texts(await ask("--from", file, "--model", "scripted"))).toContain(FACT);
});

test.each([
  [["import", file, "--method", "kemem"], "kemem needs a chat model"],
  [["import", file, "--method", "kemen"], "kemem"],
  [["import", file, "--method", "pisa:giuded"], /no "giuded"\. Its own are: .*guided/],
  [["import", file, "--method", "pisa:guided=yes"], /"guided": .*expected boolean/],
  [["search", "kayak", "--method", "nemori:buffer=0"], '"buffer"'],
  [["ask", "Who?", "--method", "pisa:goal="], "needs a value"],
  [["mcp", "--method", "pisa:model=other"], '"model"'],
  [["search", "kayak", "--model", "other"], "Add --method NAME"],
  [["import", file, "--max-calls", "3"], "Add --method NAME"],
  [["import", file, "--method", "kemem", "--max-calls", "few"], "Give a whole number"],
])("%j is refused before a store is made", async (argv, message) => {
  const db = join(root, "never");
  const { code, err } = await recollect([...argv, "--db", db]);
  expect([code, err, existsSync(db)]).toEqual([2, expect.stringMatching(message), false]);
});
