import { DERIVED } from "../../backends/methods/parts/view.js";
import { anonymised, demoted, reminded } from "../../controllers/text2mem/edits.js";
import { governanceOf, governed, mayRead, TIMED } from "../../controllers/text2mem/governance.js";
import { hasCode } from "../../core/errors.js";
import { type MemoryRecord, STATUSES } from "../../core/record.js";
import { Effects } from "./effects.js";
import type { Run } from "./run.js";

/** A memory method's payload holds the record's words again, and the method cannot read the record without it. */
const canBeMasked = ({ tags, payload = {} }: MemoryRecord): boolean =>
  !tags?.includes(DERIVED) || Object.keys(payload).every((key) => key === "text2mem");

async function fire(record: MemoryRecord, { space, clock: { now } }: Run): Promise<void> {
  const action = governanceOf(record).expiry?.action;
  // Whoever set the expiry was allowed to, so the permissions of whoever happens to be calling do not count.
  const effects = new Effects(space, { now });
  const expired = effects.edit([record], (held) => governed(held, { expiry: undefined, expired: now }));
  if (action === "demote") effects.edit(expired, (held) => demoted(held, { weight: 0 }));
  else if (action === "erase") await effects.erase(expired);
  else if (action === "anonymise") await effects.erase(expired, canBeMasked(record) ? anonymised : undefined);
  else await effects.hide(expired, action === "delete" ? "deleted" : "archived");
}

/** Stages the expiries and reminders whose time has come. An expiry that meets a lock waits until it is lifted. */
export async function settleDue(run: Run): Promise<{ expired: string[]; reminders: MemoryRecord[] }> {
  const { space, clock, actor } = run;
  const isDue = (rule: "expiry" | "reminder") => (record: MemoryRecord) => {
    const at = governanceOf(record)[rule]?.at;
    return at !== undefined && at <= clock.now;
  };

  const waiting = await space.scan({ tags: TIMED, status: STATUSES });
  const expired: string[] = [];
  for (const { id } of waiting.filter(isDue("expiry"))) {
    // An earlier expiry may have changed or erased it.
    const [record] = await space.get([id]);
    if (!record) continue;
    try {
      await space.attempt(() => fire(record, run));
      if (mayRead(record, actor)) expired.push(id);
    } catch (error) {
      if (!hasCode(error, "REFUSED")) throw error;
    }
  }

  const due = await space.get(waiting.filter(isDue("reminder")).map(({ id }) => id));
  const reminders = due.filter((record) => (record.status ?? "active") === "active" && mayRead(record, actor));
  for (const record of reminders) space.set(record.id, record, reminded(record, clock));
  return { expired, reminders };
}
