import { distinct, type MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";
import { inParts } from "../chain-of-table/summary.js";
import { EVIDENCE } from "../shared/evidence.js";
import { atItsEvent } from "./standing.js";

const LATER_RECORDS = 5;

/** Whether a window's other turns are read too. A search by words may miss what a chat model would see at once. */
export const readsWholeWindow: Policy<{ hits: number }, boolean> = {
  chat: ({ hits }) => hits < EVIDENCE,
  local: () => false,
};

/** Turns to read around a record. The local reader looks back for a date. A chat model can follow a conversation on. */
export const contextReach: Policy<void, { before: number; after: number }> = {
  chat: () => ({ before: 2, after: 5 }),
  local: () => ({ before: 2, after: 0 }),
};

/** The turns around the chosen records for which there is room. Only a prompt has a limit. */
export const contextThatFits: Policy<
  { chosen: readonly MemoryRecord[]; around: MemoryRecord[]; tokens: number },
  MemoryRecord[]
> = {
  chat({ chosen, around, tokens }) {
    const [fitting = []] = inParts([...chosen, ...around], tokens);
    return around.filter(({ id }) => fitting.some((record) => record.id === id));
  },
  local: ({ around }) => around,
};

/** The words of the anchor would lead the local reader to the anchoring event, so it reads the question without them. */
export const questionToRead: Policy<{ whole: string; unanchored: string }, string> = {
  chat: ({ whole }) => whole,
  local: ({ unanchored }) => unanchored,
};

/** Later records can show a chat model when a state ended. The local reader would take them for its latest value. */
export const laterToRead: Policy<{ later: MemoryRecord[] }, MemoryRecord[]> = {
  chat: ({ later }) => later.slice(0, LATER_RECORDS),
  local: () => [],
};

/** A chat model is shown the dates that a record names. The local reader orders the values of a state by `at`. */
export const statesInOrder: Policy<{ records: MemoryRecord[] }, MemoryRecord[]> = {
  chat: ({ records }) => records,
  local: ({ records }) => records.map(atItsEvent),
};

/** The sessions that a chat model names lead the evidence. The local form names only those that it cites. */
export const evidenceAfterSelection: Policy<{ named: MemoryRecord[]; evidence: MemoryRecord[] }, MemoryRecord[]> = {
  chat: ({ named, evidence }) => distinct([...named, ...evidence]),
  local: ({ evidence }) => evidence,
};
