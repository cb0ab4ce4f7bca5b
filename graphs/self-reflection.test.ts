import { expect, test } from "vitest";
import { answer } from "../answer.js";
import { conditional } from "../backends/methods/conditional.js";
import { inMemory } from "../backends/stores/in-memory.js";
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

/** Its verdict hangs on what it is shown: it answers if a record holds `wanted`, and else asks for the keywords. */
function reader(wanted, keywords) {
  const read = ({ records }) => {
    const holder = records.find(({ text }) => text.includes(wanted));
    const found = holder && { answer: wanted, citations: [{ id: holder.id, quote: wanted }], gaps: [] };
    return { citations: [], answer: null, gaps: [keywords], calculation: null, ...found };
  };
  const assess = (shown) => {
    const draft = read(shown);
    return { ...draft, findings: [], action: draft.answer ? "answer" : "retrieve", query: keywords, reasoning: null };
  };
  return { assess_evidence: assess, compose_answer: read };
}

async function ask(replies, ...more) {
  const store = inMemory({ embeddings: false });
  await store.add([{ id: "cat", text: "It rained all day. My cat is Miso. I must buy milk." }, ...more]);
  const queries = [];
  // The searches for later records, which are bounded in time, are not the method's own.
  const search = (query, options) => (options.filter?.said || queries.push(query)) && store.search(query, options);
  const model = scripted(replies);
  const result = await answer("What about the cat?", { search }, { controller: "self-reflection", model });
  return { ...result, queries, calls: model.calls.map(({ name }) => name) };
}

test("what suffices causes no second search, and loses its irrelevant sentences", async () => {
  const { status, queries, calls, evidence } = await ask(reader("Miso", "pet name"));
  expect([status, queries.length, calls]).toEqual(["answered", 1, ["assess_evidence"]]);
  expect(evidence).toMatchObject([{ id: "cat", text: "My cat is Miso." }]);
});

test.each([
  ["answered", [{ id: "vet", text: "The vet surgery is on Mill Lane.", session: "apart" }]],
  ["unknown", []],
])("what does not suffice causes one search with keywords added, and ends %s", async (expected, more) => {
  const { status, queries, calls } = await ask(reader("Mill Lane", "vet surgery"), ...more);
  expect(queries).toEqual(["What about the cat?", "What about the cat? vet surgery"]);
  expect([status, calls]).toEqual([expected, ["assess_evidence", "compose_answer"]]);
});

test("a model's word that the records suffice is not taken without a quote that they hold", async () => {
  const honest = reader("Miso", "pet name");
  const invented = { answer: "Tofu", citations: [{ id: "cat", quote: "My cat is Tofu" }] };
  const { text, evidence } = await ask({
    ...honest,
    assess_evidence: (shown) => ({ ...honest.assess_evidence(shown), ...invented }),
  });
  expect([text, evidence[0].text]).toEqual(["Miso", expect.stringContaining("milk")]);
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
