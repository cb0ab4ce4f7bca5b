import assert from "node:assert/strict";
import type { Memory, Scopes, Store } from "../../core/backend.js";
import type { Warning } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import { AWKWARD, assertGone, type Checks, HISTORY, ids, refuses, turnIds, turns } from "./check.js";

function scopesOf(memory: Memory & Partial<Scopes>): Scopes {
  assert.ok(memory.scopes && memory.forgetScope, "The backend has no scopes() or no forgetScope().");
  return memory as Scopes;
}

/** What our own stores and memory methods do beyond `Memory`. */
export const extended: Checks = {
  async "scopes names those directly under this one that hold anything"(memory) {
    await memory.scope("ana").scope("work").add(HISTORY);
    await memory.scope("ben").add(HISTORY);
    await memory.scope("nobody").scan();
    assert.deepEqual(await scopesOf(memory).scopes(), ["ana", "ben"]);
    assert.deepEqual(await scopesOf(memory.scope("ana")).scopes(), ["work"]);
    assert.deepEqual(await scopesOf(memory.scope("ben")).scopes(), []);
  },

  async "forgetScope erases a scope with all that is nested in it, and no other"(memory) {
    const name = AWKWARD.join("");
    const doomed = [memory.scope("a"), memory.scope("a").scope(name).scope("deep")];
    const spared = [memory, memory.scope('a","b'), memory.scope(name).scope("a")];
    for (const scope of [...spared, ...doomed.slice(0, 1)]) await scope.add(HISTORY.slice(0, 1));
    const [, erased] = await Promise.all([doomed[1]?.add(HISTORY.slice(0, 1)), scopesOf(memory).forgetScope("a")]);
    assert.ok(erased >= 2);
    for (const scope of doomed) await assertGone(scope, "Miso");
    for (const scope of spared) assert.deepEqual(await turnIds(scope), ["cat"]);
    assert.deepEqual(await scopesOf(memory).scopes(), ['a","b', name].sort());
    await refuses(() => scopesOf(memory).forgetScope(undefined as unknown as string));
  },

  async "an erased turn is skipped if asked, and else stored again with a warning"(memory) {
    await memory.add(HISTORY);
    await memory.forget({ ids: "job" });
    const warnings: string[] = [];
    const onWarning = ({ code }: Warning) => warnings.push(code);
    assert.deepEqual(await memory.add(HISTORY, { skipErased: true, onWarning }), ["cat", "ask", "boat", "leak"]);
    await assertGone(memory, "observatory");
    assert.deepEqual(await memory.add(HISTORY, { onWarning }), ids(HISTORY));
    assert.deepEqual([await turnIds(memory), warnings], [ids(HISTORY), ["ERASED_TURNS"]]);
  },

  async "what is said again is stored, and a retry or a list that has grown stores nothing twice"(memory) {
    for (const text of ["Tea.", "Coffee.", "Tea.", "Tea."]) await memory.add(text);
    await memory.add(["Tea.", "Coffee.", "Tea.", "Coffee."]);
    assert.deepEqual(
      (await turns(memory)).map(({ text }) => text),
      ["Tea.", "Coffee.", "Tea.", "Coffee."],
    );
  },

  async "an option that looks like a scope is refused, and another unknown one gives a warning"(memory) {
    for (const options of [{ userId: "ana" }, { agent_id: "a" }, { filters: { user_id: "ana" } }] as object[]) {
      await refuses(() => memory.add("A secret.", options));
      await refuses(() => memory.search("secret", options));
      await refuses(() => memory.scan({}, options));
      await refuses(() => memory.forget({ kind: "turn" }, options));
    }
    await assertGone(memory, "secret");
    const warnings: string[] = [];
    await memory.search("secret", { limit: 3, onWarning: ({ code }: Warning) => warnings.push(code) } as object);
    assert.deepEqual(warnings, ["UNKNOWN_OPTION"]);
  },
};

const note = (id: string, sources: string[]): MemoryRecord => ({ id, kind: "conformance-note", text: id, sources });

/** Checks of the options of `Store.write`. */
export const extendedWrites: Record<string, (store: Store, reopen: () => Promise<Memory>) => Promise<void>> = {
  async "a write is refused unless its filters match just what was read"(store) {
    await store.add(HISTORY);
    const filter = { speaker: "Ana" };
    const tried = async (disturb: () => Promise<unknown>) => {
      const records = await store.scan(filter);
      await disturb();
      return store.write({ put: [note("n", [])] }, { expect: [{ filter, records }] });
    };
    await refuses(() => tried(() => store.forget({ ids: "job" })), "REFUSED");
    await refuses(() => tried(() => store.add({ speaker: "Ana", text: "New." })), "REFUSED");
    const [cat] = (await store.get(["cat"])) as [MemoryRecord];
    await refuses(() => tried(() => store.write({ put: [{ ...cat, tags: ["pets"] }] })), "REFUSED");
    assert.deepEqual(await store.get(["n"]), []);
    await tried(() => store.forget({ ids: "leak" }));
    assert.deepEqual(ids(await store.get(["n"])), ["n"]);
  },

  async "of conditional writes that race, one wins"(store, reopen) {
    const handles = [store, (await reopen()) as Store, store];
    const expect = [{ filter: { kind: "conformance-note" }, records: [] }];
    const writes = handles.map((handle, side) => handle.write({ put: [note(`n${side}`, [])] }, { expect }));
    const won = (await Promise.allSettled(writes)).filter(({ status }) => status === "fulfilled");
    assert.deepEqual([won.length, (await store.scan()).length], [1, 1]);
  },

  async "a write can erase, and can skip erased turns with all that rests on them"(store) {
    await store.add(HISTORY);
    await store.write({ put: [note("observatory", ["job"]), note("pet", ["cat"])] });
    const backup = await store.scan();
    await store.write({}, { erase: ["job"] });
    await store.write({ put: backup }, { skipErased: true });
    await store.write({ put: [note("observatory", ["job"])] }, { skipErased: true });
    await assertGone(store, "observatory");
    assert.equal((await store.scan()).length, backup.length - 2);
  },
};
