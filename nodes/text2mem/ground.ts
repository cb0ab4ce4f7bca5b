import { fitRecords } from "../../controllers/shared/prompt-budget.js";
import {
  inferTags,
  mergeRecords,
  rewriteRecords,
  splitByTopic,
  summarizeRecords,
} from "../../controllers/text2mem/judgments.js";
import type { Checked } from "../../controllers/text2mem/operations.js";
import { batches } from "../../core/batches.js";
import { RecollectError } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import type { Run } from "./run.js";

export const DIGEST_TOKENS = 200;
const PROMPT_TOKENS = 6_000;
const RECORDS_PER_CALL = 20;

/** Pins an operation to its records' ids, and has a reasoner write what it left open. The result needs no model. */
export async function ground(operation: Checked, records: MemoryRecord[], run: Run): Promise<Checked[]> {
  const { clock } = run;
  const { op, args } = operation;
  if (op === "encode") return [{ op, args: { at: clock.now, ...args } }];
  if (records.length === 0) return [];
  const target = { ids: idsOf(records) };
  const inBatches = async (work: (records: MemoryRecord[]) => Promise<Checked[]>, size = RECORDS_PER_CALL) => {
    const done: Checked[] = [];
    for (const batch of batches(records, size)) done.push(...(await work(batch)));
    return done;
  };

  if (op === "update" && args.rewrite !== undefined) {
    const { rewrite: change, ...rest } = args;
    return inBatches(async (records) => {
      const { rewritten } = await run.judge(rewriteRecords, { change, records, clock });
      return rewritten.map(({ id, text }) => ({ op, target: { ids: [id] }, args: { ...rest, text } }));
    });
  }
  if (op === "label" && args.infer) {
    const { infer: _, add = [], ...rest } = args;
    return inBatches(async (records) => {
      const { tagged } = await run.judge(inferTags, { records, clock });
      const inferred = (id: string) => tagged.find((entry) => entry.id === id)?.tags ?? [];
      return records.map(({ id }) => ({
        op,
        target: { ids: [id] },
        args: { ...rest, add: [...add, ...inferred(id)] },
      }));
    });
  }
  if (op === "split" && args.by === "topic") {
    const { by: _, ...rest } = args;
    return inBatches(async (records) => {
      const { parts } = await run.judge(splitByTopic, { records, clock });
      return parts.length > 1 ? [{ op, target: { ids: idsOf(records) }, args: { ...rest, parts } }] : [];
    }, 1);
  }
  if (op === "merge") {
    if (records.length < 2) throw new RecollectError("INVALID_INPUT", "only one record matches. Merge two or more.");
    const text = args.text ?? (await run.judge(mergeRecords, { records, clock })).text;
    return [{ op, target, args: { ...args, text } }];
  }
  if (op === "summarize" && args.text === undefined) {
    const { focus, maxTokens = DIGEST_TOKENS } = args;
    const read = fitRecords(records, focus ?? "", PROMPT_TOKENS);
    if (read.length < records.length) {
      const message = `The summary covers only the first ${read.length} of ${records.length} records. Narrow its target.`;
      run.warn({ code: "TARGET_TRIMMED", message });
    }
    const { text } = await run.judge(summarizeRecords, { records: read, focus, maxTokens, clock });
    return [{ op, target: { ids: idsOf(read) }, args: { ...args, text } }];
  }
  return [{ ...operation, target }];
}
