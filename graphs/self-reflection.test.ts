import { expect, test } from "vitest";
import { answer } from "../answer.js";
import { conditional } from "../backends/methods/conditional.js";
import { citedSentences } from "../controllers/shared/cited-sentences.js";
import { localReasoner } from "../models/local/reasoner.js";
import { script } from "../test/support/methods/conditional.js";
import { scripted } from "../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../test/support/methods/turns.js";
import { selfReflection } from "./self-reflection.js";

const memory = conditional(hashedStore(), { model: scripted(script) });
await memory.add([
  said("cat", "It rained all day. My cat is Miso. I must buy milk."),
  said("home", "I live in Porto."),
]);

const NOTHING = { citations: [], answer: null, gaps: ["the vet"], calculation: null };
const ASSESSED = { ...NOTHING, findings: [], action: "retrieve", query: "vet surgery", reasoning: null };

async function ask(replies) {
  const queries = [];
  // The searches for later records, which are bounded in time, are not the method's own.
  const search = (query, options) => (options.filter?.said || queries.push(query)) && memory.search(query, options);
  const model = scripted(replies);
  const result = await answer("What about Ana's cat?", { ...memory, search }, { controller: selfReflection(), model });
  return { ...result, queries, calls: model.calls.map(({ name }) => name) };
}

test("what suffices causes no second search, and loses its irrelevant sentences", async () => {
  const { status, queries, calls, evidence } = await ask({
    assess_evidence: ({ records }) => {
      const note = records.find(({ kind, text }) => kind === "note" && text.includes("Miso"));
      return {
        ...ASSESSED,
        action: "answer",
        answer: "Miso",
        gaps: [],
        citations: [{ id: note.id, quote: "is Miso" }],
      };
    },
  });
  expect([status, queries.length, calls]).toEqual(["answered", 1, ["assess_evidence"]]);
  expect(evidence).toMatchObject([{ kind: "note", text: "My cat is Miso.", sources: ["cat"] }]);
});

test("what does not suffice causes one search with keywords added, and then it answers or abstains", async () => {
  const { status, queries, calls } = await ask({ assess_evidence: () => ASSESSED, compose_answer: () => NOTHING });
  expect(queries).toEqual(["What about Ana's cat?", "What about Ana's cat? vet surgery"]);
  expect([status, calls]).toEqual(["unknown", ["assess_evidence", "compose_answer"]]);
});

test("runs without a chat model", async () => {
  const model = localReasoner({ reader: false, reranker: false });
  const { text } = await answer("Where does Ana live?", memory, { controller: selfReflection(), model });
  expect(text).toContain("Porto");
});

test("a quote that runs over two sentences keeps both", () => {
  const record = { id: "a", kind: "turn", sources: ["a"], text: "One. Two.\nThree. Four." };
  expect(textsOf(citedSentences([{ id: "a", quote: "two. three" }], [record]))).toEqual(["Two.\nThree."]);
});
