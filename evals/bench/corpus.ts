export const DIMENSION = 384;

export interface Turn {
  id: string;
  text: string;
  speaker?: string;
  at?: string;
  session?: string;
}

/** Vectors are made before the clock starts, so that the stores' own work is what gets timed. */
export interface Embedded {
  text: string;
  vector: Float32Array;
}

/** An endless history, and questions about it. */
export interface Corpus {
  turn(n: number): Turn & Embedded;
  /** For a store of the first `size` turns. */
  questions(count: number, size: number): Promise<Embedded[]>;
}

/** The same turns, as a busy channel or undated notes hold them. */
export const inOneSession = (corpus: Corpus): Corpus => ({
  ...corpus,
  turn: (n) => ({ ...corpus.turn(n), session: "channel" }),
});

/** Mulberry32, so that turn n is the same in every process and at every size. */
export function random(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
