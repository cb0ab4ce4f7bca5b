import type { Warning } from "./errors.js";
import type { JsonObject } from "./fields.js";
import type { Proof } from "./proof.js";
import type { MemoryRecord } from "./record.js";
import type { Usage } from "./usage.js";

/** Checked in code: the record was retrieved in this run, and its text holds the quote exactly. */
export interface Citation {
  id: string;
  quote: string;
}

/** One node's turn in a run. */
export interface TraceStep {
  controller: string;
  node: string;
  /** What it did, for a person. */
  note: string;
  /** The same for a program. Its fields depend on the node, and may change. */
  detail?: JsonObject;
  usage: Usage;
}

export const RESULT_STATUSES = ["answered", "partial", "unknown"] as const;

export const STOP_REASONS = [
  /** The controller had what it needed. */
  "complete",
  /** It had nothing left to try. */
  "exhausted",
  /** It reached its own cap on rounds. */
  "round_limit",
  "budget",
  /** The model's replies stayed invalid after repair. */
  "invalid_reply",
] as const;
export type StopReason = (typeof STOP_REASONS)[number];

/** What `answer` resolves to. Plain JSON. */
export interface Result {
  text: string;
  /** `"partial"` leaves some gaps open, and `"unknown"` means that memory does not say. */
  status: (typeof RESULT_STATUSES)[number];
  /** From the local reasoner: the calibrated chance, 0 to 1, that `text` is not wrong. Absent with a chat model. */
  confidence?: number;
  citations: Citation[];
  /** The records that the controller settled on, best first. */
  evidence: MemoryRecord[];
  /** What is still missing. */
  gaps: string[];
  /** From GOAL-MEM only, and only with an answer. `verifyProof` rechecks it. */
  proof?: Proof;
  /** Who answered. Under `auto`, the controller that it chose. */
  controller: string;
  stopReason: StopReason;
  trace: TraceStep[];
  usage: Usage;
  warnings: Warning[];
}
