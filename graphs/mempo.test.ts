import { describe, expect, it } from "vitest";
import { partsOf } from "../core/english/question-parts.js";
import { answer, inMemory } from "../index.js";
import { chainMemory } from "../test/support/chains.js";
import { replying, serving } from "../test/support/chat-judgment.js";
import { bundleOf, crateMemory, weighing, weightsIn } from "../test/support/crates.js";
import { mempoStep as reply } from "../test/support/mempo.js";
import { mempo } from "./mempo.js";

/** Each search finds the one record that it names. */
const shelf = {
  search: async (query) => {
    const n = /\d+/.exec(query)?.[0] ?? "10";
    return [{ id: `r${n}`, text: `Crate ${n} weighs ${n}5 kilos. It has label L${n}x.` }];
  },
};

describe("with a chat model", () => {
  it("shows a step nothing from before the last one, so that the prompt stays level", async () => {
    const { model, requests } = await serving(() => {
      const n = 10 + requests.length;
      return reply({ note: { text: `note-${n}`, sources: [] }, reasoning: `thought-${n}`, search: `crate ${n}` });
    });
    const result = await answer("What is in the crates?", shelf, { model, controller: mempo({ rounds: 8 }) });

    expect(result).toMatchObject({ stopReason: "round_limit", usage: { modelCalls: 8, searches: 8 } });
    for (const [step, { text }] of [...requests.entries()].slice(1)) {
      const n = 10 + step;
      expect(text.match(/note-\d+|thought-\d+|crate \d+|L\d+x/g)).toEqual([
        `note-${n}`,
        `thought-${n}`,
        `crate ${n}`,
        `L${n}x`,
      ]);
      expect(Math.abs(text.length - requests[1].text.length)).toBeLessThan(3);
    }
    expect(requests.map(({ sections }) => sections.limits.lastStep)).toEqual([...Array(7).fill(false), true]);
  });

  it("carries the first finding to the answer through notes alone, with its source", async () => {
    const { model, requests } = await serving(({ sections: { note = { sources: [] }, records } }) => {
      const sources = [...note.sources, { id: records[0].id, quote: /\d+ kilos/.exec(records[0].text)[0] }];
      const text = sources.map(({ quote }) => quote).join(", ");
      const next =
        sources.length < 4 ? { search: `crate ${10 + sources.length}` } : { answer: text, citations: sources };
      return reply({ note: { text, sources }, ...next });
    });
    const result = await answer("What does each crate weigh?", shelf, { model, controller: mempo() });

    expect(result).toMatchObject({ status: "answered", text: "105 kilos, 115 kilos, 125 kilos, 135 kilos" });
    expect(result.citations[0]).toEqual({ id: "r10", quote: "105 kilos" });
    expect(requests.map(({ text }) => text.includes("Crate 10 weighs"))).toEqual([true, false, false, false]);
  });

  it("cuts a long note, and drops a source that no record bears out", async () => {
    const sources = [
      { id: "r10", quote: "105 kilos" },
      { id: "r10", quote: "999 kilos" },
    ];
    const long = reply({ note: { text: "The crate is heavy. ".repeat(200), sources }, search: "crate 11" });
    const { model, requests } = await replying(long, reply());
    const { warnings } = await answer("What is heavy?", shelf, { model, controller: mempo({ noteTokens: 60 }) });

    expect(requests[1].sections.note.sources).toEqual([sources[0]]);
    expect(JSON.stringify(requests[1].sections.note).length).toBeLessThan(60 * 4 + 30);
    expect(warnings.map(({ code }) => code)).toContain("NOTE_TRIMMED");
  });

  it("stops after two searches in a row that find nothing new", async () => {
    const { model } = await replying(reply({ search: "crate 10" }));
    const result = await answer("What is heavy?", shelf, { model, controller: mempo() });
    expect(result).toMatchObject({ status: "unknown", stopReason: "exhausted", usage: { modelCalls: 3 } });
  });

  it("starts from another controller's leads and gaps", async () => {
    const { model, requests } = await replying(reply());
    const leads = [{ id: "lead", kind: "turn", text: "The crates came by sea.", sources: ["lead"] }];
    const input = { question: "Who sent the crates?", leads, missing: ["The sender."] };
    const { usage } = await mempo().invoke(input, { context: { backend: shelf, model } });
    expect(usage.searches).toBe(0);
    expect(requests[0].sections).toMatchObject({
      records: [{ id: "lead" }],
      note: { text: "Still open: The sender." },
    });
  });

  it("answers a bundle whose records do not fit one prompt, even those that its first search found", async () => {
    const memory = await crateMemory();
    async function largestPrompt(size) {
      const { names, question, expected } = bundleOf(size);
      // It knows only what each prompt shows, and notes only the crate that it has just searched for.
      const { model, requests } = await serving(({ sections: { note = { sources: [] }, search, records } }) => {
        const sought = names.filter((name) => search === `${name} weighs`);
        const sources = [...note.sources, ...sought.flatMap((name) => weighing(name, records) ?? [])];
        const next = names[requests.length - 1];
        const move = next ? { search: `${next} weighs` } : { answer: weightsIn(sources), citations: sources };
        return reply({ note: { text: "", sources }, ...move });
      });
      expect(await answer(question, memory, { model, controller: "mempo" })).toMatchObject({ text: expected });
      return Math.max(...requests.map(({ text }) => text.length));
    }
    expect((await largestPrompt(8)) / (await largestPrompt(4))).toBeLessThan(1.1);
  });
});

describe("with no key", () => {
  it.each([
    ["Where is the key, and who has the map?", ["Where is the key?", "Who has the map?"]],
    ["What did Jun cook? And when did Noor leave?", ["What did Jun cook?", "When did Noor leave?"]],
    ["When and where did Jun marry?", undefined],
    ["What did Noor and Jun buy?", undefined],
    ["Where is the bicycle, which was stolen in May?", undefined],
    ["I lost my list. What did Noor buy?", undefined],
  ])("finds the parts of %j", (question, parts) => expect(partsOf(question)).toEqual(parts ?? [question]));

  it("answers each part, and names the one that memory does not hold", async () => {
    const memory = inMemory({ embeddings: false });
    await memory.add([
      { id: "bike", speaker: "Noor", text: "I bought a folding bicycle today." },
      { id: "soup", speaker: "Jun", text: "I made leek soup for the neighbours." },
    ]);
    const question = "What did Noor buy, what did Jun make, and which university did Noor attend?";
    const result = await answer(question, memory, { controller: mempo() });
    expect(result).toMatchObject({ status: "partial", gaps: ["Which university did Noor attend?"] });
    expect(result.text).toMatch(/folding bicycle.*; .*leek soup/);
  });

  it("follows a name that the question only describes", async () => {
    const question = "What does the man who bought Noor's piano run?";
    const { text, trace } = await answer(question, await chainMemory(), { controller: mempo() });
    expect(text).toContain("bakery");
    expect(trace.map(({ detail }) => detail?.search)).toContain("Gustav");
  });
});

it("refuses options that make no sense", () => expect(() => mempo({ rounds: 0 })).toThrow(/rounds/));
