import type { MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import type { LocalModels } from "../../../models/judgment.js";
import type { Asked } from "../asked.js";
import type { Draft } from "../draft.js";
import type { Claim } from "../support/fault.js";
import type { CHAIN } from "./hop-weights.js";
import type { Signals } from "./signals.js";
import type { CONFIDENCE } from "./weights.js";

/** What every step of one reading works with. */
export interface Reading {
  asked: Asked;
  records: readonly MemoryRecord[];
  models: LocalModels;
}

/** What was read of one of the things that a question compares. */
export interface Side {
  question: string;
  value: string;
  citation: Citation;
}

/** A draft, with the signs from which its confidence is worked out. */
export interface Finding extends Draft {
  signals?: Signals<keyof typeof CONFIDENCE>;
  /** The words of a record that the answer is, where it is that. */
  value?: Claim;
  /** The answer without the earlier value that it names, where it names one. */
  latest?: string;
  sides?: Side[];
  /** The signs of the hops that led to it, if any did. */
  route?: Signals<keyof typeof CHAIN>;
}

export const cite = (claims: readonly Claim[]) => claims.map(({ record, quote }) => ({ id: record.id, quote }));

/** The answer that holds now, and after it the one that it replaced. */
export const withEarlier = (latest: string, earlier?: string) => ({
  answer: earlier ? `${latest} (earlier: ${earlier})` : latest,
  latest,
});

/** A sentence as the answer. */
export const quoted = (claim: Claim, ...gaps: string[]): Finding => ({
  answer: claim.quote,
  citations: cite([claim]),
  gaps,
  signals: { sentence: true },
});
