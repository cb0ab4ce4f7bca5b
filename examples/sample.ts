// Asks the bundled history a few questions. Run it with `npx tsx examples/sample.ts`.
import { readFile } from "node:fs/promises";
import { answer, inMemory } from "recollect";

const history = await readFile(new URL("../sample/history.jsonl", import.meta.url), "utf8");
const memory = inMemory();
await memory.add(
  history
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line)),
);

for (const question of [
  "What did Ana buy in April?",
  "When did Ana get her cat?",
  "Where does Ana work?",
  "How long after adopting Miso did Ana buy the kayak?",
  "What job did the man who sold Ana the kayak have?",
  "What is Ana allergic to?",
]) {
  const { text, citations, warnings } = await answer(question, memory, { now: "2025-11-01T12:00:00Z" });
  console.log(`\n${question}\n  ${text}`);
  for (const { id, quote } of citations) console.log(`    [${id}] "${quote}"`);
  for (const { message } of warnings) console.warn(`    Warning: ${message}`);
}
