import type { Encoding, Tokenizer } from "./tokenizer.js";
import { splitWords, type Word } from "./words.js";

/** A question paired with a stretch of a passage. The tokens of `words` begin at `offset` in the input. */
export interface Window {
  input: Encoding;
  words: Word[];
  offset: number;
}

export interface WindowLimits {
  /** Tokens of the passage in one window. */
  size: number;
  /** Windows per passage. */
  count: number;
}

const QUESTION_TOKENS = 64;
/** The share of a window that the next one repeats, so that no sentence is seen only in halves. */
const OVERLAP = 1 / 3;

/** Cuts a passage into model inputs. Of a long passage, the stretches that share most with the question are kept. */
export function windows(tokenizer: Tokenizer, question: string, passage: string, limits: WindowLimits): Window[] {
  if (!tokenizer.wordByWord)
    throw new Error("its tokenizer is not of BERT's kind (BertPreTokenizer) or RoBERTa's (ByteLevel)");
  const asked = tokenizer.tokenize(question, QUESTION_TOKENS);
  const all = stretches(splitWords(passage, tokenizer), limits.size);
  return mostRelevant(all, question, limits.count).map((words) => {
    const tokens = words.flatMap((word) => word.tokens);
    const input = tokenizer.encode(asked, tokens);
    return { input, words, offset: input.ids.length - 1 - tokens.length };
  });
}

function stretches(words: Word[], size: number): Word[][] {
  const found: Word[][] = [];
  for (let first = 0; ; ) {
    let end = first;
    for (let room = size; end < words.length; end++) {
      room -= words[end]?.tokens.length ?? 0;
      if (room < 0) break;
    }
    found.push(words.slice(first, end));
    if (end === words.length) return found;
    first += Math.max(1, Math.floor((end - first) * (1 - OVERLAP)));
  }
}

/** A word's first letters stand in for its stem. */
const stem = (word: string) => word.slice(0, 5).toLowerCase();

/** Ranks by the question's words, each weighted by its rarity within the passage. Ties go to the earlier stretch. */
function mostRelevant(all: Word[][], question: string, count: number): Word[][] {
  if (all.length <= count) return all;
  const wanted = new Set(question.match(/\p{Script=Han}|(?:(?!\p{Script=Han})[\p{L}\p{N}\p{M}])+/gu)?.map(stem));
  const matches = all.map((words) => new Set(words.map(({ text }) => stem(text)).filter((term) => wanted.has(term))));
  const spread = new Map<string, number>();
  for (const terms of matches) for (const term of terms) spread.set(term, (spread.get(term) ?? 0) + 1);
  const rarity = (term: string) => Math.log((all.length + 1) / (spread.get(term) ?? 1));
  return all
    .map((words, i) => ({ words, score: [...(matches[i] ?? [])].reduce((sum, term) => sum + rarity(term), 0) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ words }) => words);
}
