import { contextReach, contextThatFits } from "../../controllers/memory-t1/policies.js";
import { stretchesAround } from "../../core/filter.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import type { Run } from "../runtime/run.js";

const CONTEXT = { records: 3, tokens: 2_400 };

/** The turns around the best few, which often hold an event's date or its sequel, as far as a prompt has room. */
export async function contextOf(chosen: readonly MemoryRecord[], run: Run): Promise<MemoryRecord[]> {
  const { before, after } = await run.judge(contextReach, undefined);
  const or = stretchesAround(chosen.slice(0, CONTEXT.records), -before, after);
  const around = or.length > 0 ? await run.memory.scan({ kind: "turn", or, not: { ids: idsOf(chosen) } }) : [];
  return run.judge(contextThatFits, { chosen, around, tokens: run.room(CONTEXT.tokens) });
}
