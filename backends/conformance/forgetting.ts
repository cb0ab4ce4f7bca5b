import assert from "node:assert/strict";
import type { Filter } from "../../core/filter.js";
import { assertGone, type Checks, found, HISTORY, ids, refuses, turnIds } from "./check.js";

export const forgetting: Checks = {
  async "forget returns what it erased, and no read gives it again"(memory) {
    await memory.add(HISTORY);
    await memory.search("observatory");
    const erased = await memory.forget({ speaker: "Ana" });
    assert.deepEqual(
      ids(HISTORY).filter((id) => erased.includes(id)),
      ["cat", "job"],
    );
    assert.deepEqual(await memory.get(erased), []);
    assert.deepEqual(await turnIds(memory), ["ask", "boat", "leak"]);
    assert.deepEqual(await memory.scan({ sources: ["cat", "job"] }), []);
    assert.equal((await found(memory, "stern"))[0], "leak");
    await assertGone(memory, "observatory|Miso");
  },

  async "a filter that is empty, or has an unset value, is refused"(memory) {
    await memory.add(HISTORY);
    const filters: (Filter | undefined)[] = [
      undefined,
      {},
      { speaker: undefined },
      { session: "spring", speaker: undefined },
      { metadata: {} },
      { said: {} },
      { and: [] },
      { or: [{ ids: "cat" }, {}] },
      { not: { ids: [] } },
    ];
    for (const filter of filters) await refuses(() => memory.forget(filter as Filter));
    assert.deepEqual(await turnIds(memory), ids(HISTORY));
  },

  async "a filter that matches nothing erases nothing"(memory) {
    assert.deepEqual(await memory.forget({ ids: "cat" }), []);
    await memory.add(HISTORY);
    for (const filter of [{ ids: [] }, { ids: "" }, { speaker: "x' OR '1'='1" }, { speaker: "%" }]) {
      assert.deepEqual(await memory.forget(filter), []);
    }
    assert.deepEqual(await turnIds(memory), ids(HISTORY));
  },

  async "a memory can be emptied and filled again"(memory) {
    await memory.add(HISTORY);
    await memory.forget({ kind: "turn" });
    assert.deepEqual([await memory.scan(), await memory.search("kayak"), await memory.sessions()], [[], [], []]);
    await memory.add(HISTORY, { onWarning: () => {} });
    assert.equal((await found(memory, "observatory"))[0], "job");
  },

  async "a forget erases an add that was called before it"(memory) {
    await Promise.all([memory.add(HISTORY), memory.forget({ ids: "job" })]);
    await assertGone(memory, "observatory");
  },
};
