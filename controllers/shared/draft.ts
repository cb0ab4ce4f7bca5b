import { z } from "zod";
import { counted } from "../../core/counted.js";
import type { Warning } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Result } from "../../core/result.js";
import { BEHIND } from "../../core/worked-out.js";
import { Cited, checkCitations } from "./citations.js";

/** The fields of a draft that a chat model writes. */
export const Written = z.object({
  citations: z.array(Cited),
  answer: z.string().nullable(),
  gaps: z.array(z.string()),
});

/** An answer as a reasoner proposes it, before code has checked it. */
export const Draft = Written.extend({
  /** From the local reasoner: the chance that the answer is not wrong. */
  confidence: z.number().min(0).max(1).optional(),
  /** What else a person should read, if the answer turns out to be doubtful. */
  passages: z.array(Cited).optional(),
});
export type Draft = z.infer<typeof Draft>;

/** Opens a gap that is a step taken from general knowledge. It makes a result `partial`, and no search can close it. */
export const ASSUMED = "Assumed:";

const UNREAD = `${ASSUMED} the turns that memory has not worked in yet do not change this.`;

export const searchableGaps = (gaps: readonly string[]): string[] =>
  gaps.filter((gap) => !gap.trim().startsWith(ASSUMED));

export const GENERAL_KNOWLEDGE =
  "Use general knowledge only to name or place what a record describes, such as the country of a city that it names. It never supplies any other fact, and a record overrules it, even one that you believe to be false.";

/** How to write a `Draft`. Shared by every prompt that ends in one. */
export const DRAFT_RULES = `How to answer:
- Take what people said and did from the records only. Each record has who spoke, when it was said and, under "dates", what its time words refer to. An event's date comes from those words, not from when it was said.
- citations: the records that the answer rests on, each with a short quote copied exactly from its text.
- answer: direct and specific, in a phrase or a sentence. For a list or a count, gather every distinct item from all the records. If a fact changed, give the latest value and mention the earlier one.
- ${GENERAL_KNOWLEDGE} List each such step under gaps as "${ASSUMED} ...". It needs no search.
- If asked what is likely, or for advice, reason from the records, and commit to an answer.
- Check whose fact it is. If the records tell it of someone else, or do not tell it, answer null.
- gaps: what was asked for and is still missing, each as a short phrase that could be searched for. Empty when the answer is complete and assumes nothing.`;

const UNKNOWN = "I don't know. Nothing in memory answers that.";

export const noAnswer = (...gaps: string[]): Draft => ({ citations: [], answer: null, gaps });

/** Whether a draft can be given as it is: it answers, leaves no gap, and every citation holds. */
export const isSound = (draft: Draft | null, records: readonly MemoryRecord[]): boolean =>
  settle(draft ?? noAnswer(), records).status === "answered";

export type Verdict = Pick<Result, "text" | "status" | "citations" | "gaps" | "confidence"> & { warnings: Warning[] };

/** The model proposes and code verifies: an answer stands only on citations that the records bear out. */
export function settle(
  { answer, citations, gaps, confidence, passages = [] }: Draft,
  records: readonly MemoryRecord[],
): Verdict {
  const text = answer?.trim();
  const { held, broken } = checkCitations(text ? citations : [], records);
  const warnings = broken.slice(0, 1).map(() => ({
    code: "CITATION_REJECTED",
    message: `Dropped ${counted(broken.length, "citation")}: the record was not retrieved, or does not hold the quote.`,
  }));
  const unsupported = text && (broken.length > 0 || held.length === 0);
  const open = [...gaps.filter((gap) => gap.trim()), ...(unsupported ? ["A record that bears out the answer."] : [])];
  if (!text || held.length === 0) return { text: UNKNOWN, status: "unknown", citations: [], gaps: open, warnings };
  const isBehind = records.some(({ id, tags }) => tags?.includes(BEHIND) && held.some((cited) => cited.id === id));
  if (isBehind && !open.includes(UNREAD)) open.push(UNREAD);
  const rated = confidence === undefined ? {} : { confidence };
  if (open.length === 0) return { text, status: "answered", ...rated, citations: held, gaps: open, warnings };
  const toRead = checkCitations([...held, ...passages], records).held;
  return { text, status: "partial", ...rated, citations: toRead, gaps: open, warnings };
}
