import { methodMemory } from "../../backends/methods/parts/memory.js";
import type { Store } from "../../core/backend.js";
import { derive } from "../../core/derive.js";
import { manage } from "../../manage.js";
import { scripted } from "./methods/scripted.js";

/** A memory method that copies each turn into a fact, and `think`s between reading and writing. */
export const copying = (store: Store, think: () => Promise<unknown> = async () => {}) =>
  methodMemory(
    store,
    { model: scripted(), onWarning() {} },
    {
      name: "copying",
      batch: 5,
      async apply(turns, work) {
        await think();
        for (const turn of turns) work.put(derive("fact", `Noted: ${turn.text}`, [turn]));
      },
    },
  );

/** Whether the operation was applied. A record that has gone or changed meanwhile refuses it. */
export const tryToManage = (store: Store, op: string, ids: string[], args?: object): Promise<boolean> =>
  manage([{ op, target: { ids }, args } as never], store, { confirm: true }).then(
    ({ status }) => status === "applied",
    (error) => (["REFUSED", "INVALID_INPUT"].includes(error.code) ? false : Promise.reject(error)),
  );
