import type { Signals } from "./signals.js";

// Both sets are printed by evals/fitting/fit-ranking.ts. docs/retrieval.md gives the command and what each signal is worth.

export const WITH_VECTORS: Signals = {
  words: 0.34,
  meaning: 1.38,
  phrases: 0.65,
  person: 2.53,
  reply: 2.23,
  answers: 2.05,
  followsUp: 1.77,
  leadsTo: 1.11,
  passage: 2.77,
  introduces: 1.33,
  session: 2.95,
  said: 2.72,
  happened: 1.18,
  answerKind: 2.06,
  length: 1.64,
  opens: 1.23,
  asks: -0.52,
  recounts: 0.35,
  novel: 1.21,
  echoes: -0.96,
};

export const WORDS_ALONE: Signals = {
  words: 1.26,
  meaning: 0,
  phrases: 0.72,
  person: 2.48,
  reply: 2.03,
  answers: 2.58,
  followsUp: 1.51,
  leadsTo: 0.86,
  passage: 3.14,
  introduces: 1.26,
  session: 2.92,
  said: 2.34,
  happened: 0.83,
  answerKind: 1.9,
  length: 0.88,
  opens: 1.33,
  asks: -0.43,
  recounts: 0.37,
  novel: 1.14,
  echoes: -0.56,
};
