import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { timeRoute } from "../controllers/auto/time-route.js";
import { answer } from "../index.js";
import { localReasoner } from "../models/local/reasoner.js";
import { diary, now } from "../test/support/diary.js";

const memory = await diary();
const model = localReasoner({ reader: false, reranker: false });
const cases = readFileSync(new URL("../test/fixtures/time-wordings.txt", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => line && !line.startsWith("#"))
  .map((line) => [line.slice(line.indexOf(" ") + 1), line.slice(0, line.indexOf(" "))]);

async function found(dialogue, wanted) {
  const history = dialogue.split(" / ").map((text) => ({ text }));
  const { text: question } = history.pop();
  if (timeRoute({ question, history, clock: { now, timeZone: "UTC" } }) !== "chain-of-table") return "-";
  const { evidence } = await answer(question, memory, { controller: "chain-of-table", model, now, history });
  const ids = evidence.map(({ id }) => id).join("");
  return /\d/.test(wanted) ? evidence[0]?.id : ids.replace(/(\w)1\w2\w3/g, "$1");
}

it.each(cases)("%s", async (dialogue, wanted) => expect(await found(dialogue, wanted)).toBe(wanted));
