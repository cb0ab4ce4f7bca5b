import { expect, test } from "vitest";
import { derive } from "../../../core/derive.js";
import { scripted } from "../../../test/support/methods/scripted.js";
import { hashedStore, said } from "../../../test/support/methods/turns.js";
import { inMemory } from "../../stores/in-memory.js";
import { withCosines } from "./match.js";
import { methodMemory } from "./memory.js";

const FACT = "Tomas plays the cello.";

test.each([
  ["vectors", hashedStore],
  ["words alone", () => inMemory({ embeddings: false })],
])("with %s, a derived record comes early only if it rivals the turns", async (_, store) => {
  const apply = async (turns, work) => void work.put(derive("fact", FACT, turns.slice(0, 1)));
  const memory = methodMemory(store(), { model: scripted() }, { name: "test", batch: 30, apply });
  const chatter = Array.from({ length: 12 }, (_, n) => said(`t${n}`, `Tomas baked a lemon cake, number ${n}.`));
  await memory.add([said("reply", "That big one."), ...chatter]);
  const place = async (query) => (await memory.search(query)).findIndex(({ text }) => text === FACT);
  expect([await place("Tomas plays what?"), await place("Tomas baked a lemon cake")]).toEqual([1, 9]);
});

test.each(["hybrid", "semantic"])(
  "in a %s search, a method's own cosines are comparable with the turns'",
  async (mode) => {
    const store = hashedStore();
    await store.add(said("cake", "I baked a lemon cake."));
    const search = async (search) => withCosines(search, await search.scan({}));
    const memory = methodMemory(store, {}, { name: "test", batch: 30, apply: async () => {}, search });
    const cosine = async (backend) => (await backend.search("Which cake did Ana bake?", { mode }))[0].similarity;
    expect(await cosine(memory)).toBeCloseTo(await cosine(store), 6);
  },
);

test("a method that leads holds its share of every start of the ranking, unless its records are beside the point", async () => {
  const store = hashedStore();
  const apply = async (turns, work) => {
    for (const turn of turns)
      work.put(derive("fact", turn.text.replace("I baked a lemon", "Tomas ate a plum"), [turn]));
  };
  const leading = (options) => {
    const search = async (search) => search.lead(await search.find(search.query, { kind: "fact" }), options);
    return methodMemory(store, { model: scripted() }, { name: "test", batch: 30, apply, search });
  };
  await leading().add(Array.from({ length: 12 }, (_, n) => said(`t${n}`, `I baked a lemon cake, number ${n}.`)));
  const kinds = async (query, options) =>
    (await leading(options).search(query, { k: 8 })).map(({ kind }) => kind[0]).join("");
  expect(await kinds("plum cake")).toBe("ftftftft");
  expect(await kinds("plum cake", { share: 0.75 })).toBe("fftffftf");
  expect(await kinds("plum cake", { share: 1 })).toBe("ffffffff");
  expect(await kinds("baked lemon cake")).toBe("tttttttt");
  expect(await kinds("baked lemon cake", { trusted: true })).toBe("ftftftft");
});
