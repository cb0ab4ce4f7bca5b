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
