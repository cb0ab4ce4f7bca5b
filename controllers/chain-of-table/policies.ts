import type { MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";
import { inParts } from "./summary.js";

/** Whether the plan that rules read from the question is taken. A chat model is asked when they are not sure. */
export const plansByRules: Policy<{ sure: boolean }, boolean> = { chat: ({ sure }) => sure, local: () => true };

/** The turns of each call of a written summary. The local reasoner writes no prose. */
export const partsToSummarise: Policy<{ turns: MemoryRecord[]; tokens: number }, MemoryRecord[][] | undefined> = {
  chat: ({ turns, tokens }) => inParts(turns, tokens),
  local: () => undefined,
};
