import type { Memory } from "../../core/backend.js";
import { cancelling } from "./cancelling.js";
import { isStore } from "./check.js";
import { extended, extendedWrites } from "./extended.js";
import { filtering } from "./filtering.js";
import { forgetting } from "./forgetting.js";
import { reading } from "./reading.js";
import { records } from "./records.js";
import { scoping } from "./scoping.js";
import { sharing } from "./sharing.js";
import { writing } from "./writing.js";

export interface Subject<Tested extends Memory = Memory> {
  /** A new, empty memory. Each check opens its own and closes it. */
  open(): Tested | Promise<Tested>;
  /** Another handle on the data of a memory from `open`, which may be open or closed. Adds the checks of persistence. */
  reopen?(memory: Tested): Memory | Promise<Memory>;
  /** Adds the checks of what our stores do beyond the contract: `scopes`, `skipErased`, conditional writes and more. */
  extended?: boolean;
}

export interface Check {
  name: string;
  /** Rejects if the backend breaks the contract. A check of `write` is skipped on a backend without it. */
  run(): Promise<"passed" | "skipped">;
}

type Body = (memory: Memory, reopen: () => Promise<Memory>) => Promise<void> | "skipped";

const forStores = (checks: typeof extendedWrites) =>
  Object.fromEntries(
    Object.entries(checks).map(([name, body]): [string, Body] => [
      name,
      (memory, reopen) => (isStore(memory) ? body(memory, reopen) : "skipped"),
    ]),
  );

/**
 * The backend contract as checks for any test runner:
 * `for (const { name, run } of conformance({ open })) test(name, run)`.
 * A backend may keep records of other kinds beside the turns that it is given.
 */
export function conformance<Tested extends Memory>(subject: Subject<Tested>): Check[] {
  async function run(body: Body) {
    const memory = await subject.open();
    const handles: Memory[] = [memory];
    const reopen = async () => {
      const handle = (await subject.reopen?.(memory)) ?? memory;
      handles.push(handle);
      return handle;
    };
    try {
      return (await body(memory, reopen)) ?? "passed";
    } finally {
      await Promise.all(handles.map((handle) => handle.close()));
    }
  }

  const groups: Record<string, Record<string, Body>> = {
    writing,
    reading,
    filtering,
    forgetting,
    scoping,
    cancelling,
    records: forStores(records),
    sharing: subject.reopen ? sharing : {},
    extended: subject.extended ? extended : {},
    "records, extended": subject.extended ? forStores(extendedWrites) : {},
  };
  return Object.entries(groups).flatMap(([group, checks]) =>
    Object.entries(checks).map(([name, body]) => ({ name: `${group}: ${name}`, run: () => run(body) })),
  );
}
