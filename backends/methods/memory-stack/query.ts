import { z } from "zod";
import { wordingOf } from "../../../core/english/question.js";
import { synonymsOf } from "../../../core/english/synonyms.js";
import { terms } from "../../../core/terms.js";
import { judgment } from "../../../models/judgment.js";
import { contentWords, Written } from "../parts/turns.js";

export function classify(query: string) {
  const { ofAssistant, ofTaste, value, scattered } = wordingOf(query);
  return { assistant: ofAssistant, preference: ofTaste, update: value === "current", multiSession: scattered };
}
export type Flags = ReturnType<typeof classify>;

const PARAPHRASES = 3;

/** The query's content words, as they are and with synonyms in their places. */
export function paraphrase(query: string): string[] {
  const content = contentWords(query);
  const versions = Array.from({ length: PARAPHRASES }, (_, version) =>
    content.map((word) => synonymsOf(word)[version - 1] ?? word).join(" "),
  );
  return [...new Set(versions)].filter(Boolean);
}

const LONG_QUERY = 6;

export const isComplex = (query: string): boolean => classify(query).multiSession || terms(query).length > LONG_QUERY;

export const rephraseQuery = judgment({
  name: "rephrase_query",
  input: z.object({ query: z.string() }),
  output: z.object({ phrasings: z.array(Written).max(PARAPHRASES) }),
  prompt: `Write up to ${PARAPHRASES} other phrasings of this search of someone's memory, in the words that a stored fact with the answer might use. If it has several parts, give each its own. Keep names, and invent no answer.`,
});
