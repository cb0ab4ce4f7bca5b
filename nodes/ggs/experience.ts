import { createHash, randomUUID } from "node:crypto";
import type { BaseStore } from "@langchain/langgraph";
import { z } from "zod";
import { consolidation, Megram } from "../../controllers/ggs/megrams.js";
import { cancellable } from "../../core/cancel.js";
import { messageOf, parse } from "../../core/errors.js";
import { hasMethod } from "../../core/has-method.js";
import { clockFrom } from "../begin.js";
import type { Run } from "../runtime/run.js";

const PAGE = 500;

export const ExperienceOptions = z.strictObject({
  store: z.custom<BaseStore>((store) => hasMethod(store, "batch"), {
    error: "must be a LangGraph store, such as new InMemoryStore().",
  }),
  /** Whose experience it is. It has no default, so that users never share one by accident. */
  scope: z.string({ error: "must name whose experience this is, such as a user's id." }).min(1),
});
export type ExperienceOptions = z.infer<typeof ExperienceOptions>;

/** Stores match namespaces by prefix and forbid some characters, so "user-1" and "user-10" become digests. */
const namespaceOf = (scope: string) => ["recollect", "ggs", createHash("sha256").update(scope).digest("hex")];

/** A scope's megrams by key. Entries in a format that this release does not know are left alone. */
async function read({ store, scope }: ExperienceOptions): Promise<Map<string, Megram>> {
  const entries = new Map<string, Megram>();
  for (let offset = 0; ; offset += PAGE) {
    const items = await store.search(namespaceOf(scope), { limit: PAGE, offset });
    for (const { key, value } of items) {
      const { data } = Megram.safeParse(value);
      if (data) entries.set(key, data);
    }
    if (items.length < PAGE) return entries;
  }
}

const append = ({ store, scope }: ExperienceOptions, megrams: readonly Megram[]) =>
  Promise.all(megrams.map((entry) => store.put(namespaceOf(scope), randomUUID(), entry, false)));

/** Deletes faded experience, makes rules of what has held many times, and demotes rules that no longer hold. */
export async function consolidate(experience: ExperienceOptions, { now }: { now?: Date | string } = {}) {
  const { store, scope } = parse(ExperienceOptions, experience, "experience");
  const { forgotten, demoted, promoted } = consolidation(await read(experience), clockFrom({ now }).now);
  await append(experience, promoted);
  await Promise.all(demoted.map(([key, entry]) => store.put(namespaceOf(scope), key, entry, false)));
  await Promise.all(forgotten.map((key) => store.delete(namespaceOf(scope), key)));
  return { forgotten: forgotten.length, promoted: promoted.length, demoted: demoted.length };
}

/** A server's own store is used only for a memory that the run names, since a backend object does not tell its scope. */
function ambient({ config: { store, context = {} } }: Run): ExperienceOptions | undefined {
  return store && !context.backend
    ? { store, scope: JSON.stringify([context.db ?? "", context.scope ?? ""]) }
    : undefined;
}

/** Experience as a run sees it. It only saves rounds, so a store that fails costs a warning and not the answer. */
export function experienceOf(run: Run, given: ExperienceOptions | undefined) {
  const experience = given ?? ambient(run);
  async function attempt<Value>(work: (experience: ExperienceOptions) => Promise<Value>) {
    try {
      return experience && (await cancellable(() => work(experience), run.meter.signal));
    } catch (error) {
      run.meter.signal?.throwIfAborted();
      run.meter.warn({ code: "EXPERIENCE_UNAVAILABLE", message: `The experience store failed: ${messageOf(error)}` });
      return undefined;
    }
  }
  return {
    read: async () => [...((await attempt(read))?.values() ?? [])],
    append: (megrams: readonly Megram[]) => attempt((kept) => append(kept, megrams)),
  };
}
