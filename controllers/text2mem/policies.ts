import type { MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";
import { holdsAll } from "./judgments.js";

/** How many candidates are judged at once, how many times, and the tokens that are shown of each. */
export const paging: Policy<void, { size: number; pages: number; tokens: number }> = {
  chat: () => ({ size: 40, pages: 10, tokens: 120 }),
  local: () => ({ size: 1_000, pages: 1, tokens: Infinity }),
};

/** The local form chooses by words, so a record that lacks some of the subject's is only a guess. */
export const isLooseMatch: Policy<{ subject: string; chosen: MemoryRecord[] }, boolean> = {
  chat: () => false,
  local: ({ subject, chosen }) => chosen.some((record) => !holdsAll(record, subject)),
};
