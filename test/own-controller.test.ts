import { END, START, StateGraph } from "@langchain/langgraph";
import { answer, inMemory } from "recollect";
import { begin, Context, conclude, judgment, Outcome, Question, State, step } from "recollect/graphs";
import { expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { graph } from "../examples/own-controller.js";
import { chatServer } from "./support/chat-server.js";

const store = inMemory({ embeddings: false });
await store.add([
  { id: "bike", session: "may", speaker: "Noor", text: "I bought a folding bicycle, a bicycle at last." },
  { id: "bus", session: "may", speaker: "Jun", text: "Good, the bus is always late." },
  { id: "paint", session: "june", speaker: "Jun", text: "We should paint that old bicycle some day this summer." },
  { id: "green", session: "june", speaker: "Jun", text: "Green would suit it." },
]);
/** Its search finds one turn of each session, so any other was read with a session. */
const memory = { search: () => store.get(["bike", "paint"]), scan: (filter, options) => store.scan(filter, options) };
const question = "Which bicycle did Noor buy?";

async function serve(script) {
  const server = await chatServer(script);
  onTestFinished(() => server.close());
  return server;
}

it("reads the session that the example's judgment chooses in its local form", async () => {
  const ids = (await answer(question, memory, { controller: graph })).evidence.map(({ id }) => id);
  expect(ids).toContain("bus");
  expect(ids).not.toContain("green");
});

it("reads the session that a chat model chooses", async () => {
  const draft = { answer: null, citations: [], gaps: [], calculation: null };
  const { model, requests } = await serve(({ text }) => (text.includes("worth reading") ? { session: "june" } : draft));
  await answer(question, memory, { controller: graph, model });
  expect(requests.map(({ text }) => text.includes("Green would suit it."))).toEqual([false, true]);
});

it("makes no call for a judgment whose chat form is a function", async () => {
  const form = judgment({
    name: "form",
    input: z.null(),
    output: z.string(),
    chat: () => "chat",
    local: () => "local",
  });
  const controller = new StateGraph({ state: State, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("forms"))
    .addNode(
      "tell",
      step(async (_, run) => ({ note: await run.judge(form, null) })),
    )
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "tell")
    .addEdge("tell", "conclude")
    .addEdge("conclude", END)
    .compile();
  const { model, requests } = await serve(() => ({}));
  const told = async (model) =>
    (await answer(question, memory, { controller, model })).trace.find(({ node }) => node === "tell").note;
  expect([await told(model), await told("local")]).toEqual(["chat", "local"]);
  expect(requests).toEqual([]);
});
