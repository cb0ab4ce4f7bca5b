import { inParts } from "../../controllers/chain-of-table/summary.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import type { Run } from "../runtime/run.js";

/** The local reader looks back for a date and no further. A chat model can follow a conversation on. */
const CONTEXT = { records: 3, tokens: 2_400, local: { before: 2, after: 0 }, chat: { before: 2, after: 5 } };

/** The turns around the best few, which often hold an event's date or its sequel, as far as a prompt has room. */
export async function contextOf(chosen: readonly MemoryRecord[], run: Run): Promise<MemoryRecord[]> {
  const { before, after } = CONTEXT[run.reasoner];
  const or = chosen.slice(0, CONTEXT.records).flatMap(({ session, sequence }) => {
    if (session === undefined || sequence === undefined) return [];
    return { session, sequence: { from: Math.max(0, sequence - before), to: sequence + after + 1 } };
  });
  const around = or.length > 0 ? await run.memory.scan({ kind: "turn", or, not: { ids: idsOf(chosen) } }) : [];
  if (run.reasoner === "local") return around;
  const [fitting = []] = inParts([...chosen, ...around], run.room(CONTEXT.tokens));
  return around.filter(({ id }) => fitting.some((record) => record.id === id));
}
