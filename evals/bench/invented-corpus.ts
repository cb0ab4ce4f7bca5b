import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { type Corpus, DIMENSION, random, type Turn } from "./corpus.js";

const VOCABULARY = 30_000;
const THEMES = 300;
const SESSION_TURNS = 20;
const SPEAKERS = ["Ana", "Ben"];
const FILLERS = "I the a and to of it was that we my with for so but in on you have".split(" ");
const ASIDES = ["yesterday", "last week", "two days ago", "next month"];
const SYLLABLES = [..."bdfgklmnprtvz"].flatMap((consonant) => [..."aiou"].map((vowel) => consonant + vowel));
const START = Date.UTC(2015, 0, 1);

const spell = (rank: number) =>
  [1, 52, 52 * 52].map((place) => SYLLABLES[Math.floor(rank / place) % SYLLABLES.length]).join("");
const WORDS = Array.from({ length: VOCABULARY }, (_, rank) => spell(rank));
const RANKS = new Map(WORDS.map((word, rank) => [word, rank]));

/** Zipf's law, with a head as flat as that of content words. */
const zipf = (draw: number, size: number, head: number) => Math.floor(head * (size / head + 1) ** draw - head);

/** Invented words in sessions of 20 turns. Each session dwells on two of 300 themes. */
export function turn(n: number) {
  const session = Math.floor(n / SESSION_TURNS);
  const [sitting, next] = [random(-session - 2), random(n)];
  const themes = [sitting(), sitting()].map((draw) => Math.floor(draw * THEMES));
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(next() * items.length)] as Item;
  const words = Array.from({ length: 12 + Math.floor(next() * 24) }, () => {
    const kind = next();
    if (kind < 0.5) return pick(FILLERS);
    if (kind < 0.8) return WORDS[zipf(next(), VOCABULARY, 8)];
    return WORDS[pick(themes) + THEMES * zipf(next(), VOCABULARY / THEMES, 2)];
  });
  if (next() < 0.1) words.push(pick(ASIDES));
  return {
    id: `t${n}`,
    speaker: SPEAKERS[n % 2] as string,
    at: new Date(START + session * 3_600_000 + (n % SESSION_TURNS) * 30_000).toISOString(),
    text: words.join(" ") + (next() < 0.2 ? "?" : "."),
  };
}

export const turns = (from: number, to: number): Turn[] => Array.from({ length: to - from }, (_, n) => turn(from + n));

const contentWords = (text: string) => text.split(/\W+/).filter((word) => RANKS.has(word));

/** Each asks about four words of one of the first `size` turns. Every fifth names its month too. */
export function questions(count: number, size: number): string[] {
  const next = random(-1);
  return Array.from({ length: count }, (_, index) => {
    const { speaker, text, at } = turn(Math.floor(next() * size));
    const month = new Date(at).toLocaleDateString("en", { month: "long", year: "numeric", timeZone: "UTC" });
    const about = contentWords(text).slice(0, 4).join(" ");
    return `What did ${speaker} say about ${about}${index % 5 === 4 ? ` in ${month}` : ""}?`;
  });
}

const noise = (seed: number) => {
  const next = random(seed + 2 ** 30);
  const axes = new Int8Array(DIMENSION);
  for (let axis = 0; axis < DIMENSION; axis++) axes[axis] = (next() - 0.5) * 60;
  return axes;
};
const COMMON = noise(-1);
const THEME_DIRECTIONS = Array.from({ length: THEMES }, (_, theme) => noise(VOCABULARY + theme));
const directions = new Array<Int8Array | undefined>(VOCABULARY);

/** A word points partly its own way, partly its theme's, and a little the way of all words, as in trained models. */
function direction(rank: number): Int8Array {
  const known = directions[rank];
  if (known) return known;
  const [mixed, shared] = [noise(rank), THEME_DIRECTIONS[rank % THEMES] as Int8Array];
  for (let axis = 0; axis < DIMENSION; axis++) {
    mixed[axis] = 2 * (mixed[axis] as number) + 1.5 * (shared[axis] as number) + 0.3 * (COMMON[axis] as number);
  }
  directions[rank] = mixed;
  return mixed;
}

/** The sum of a text's words, with rare ones weighted up. */
function embed(text: string): number[] {
  const vector = new Array<number>(DIMENSION).fill(0.5);
  for (const word of contentWords(text)) {
    const rank = RANKS.get(word) ?? 0;
    const [axes, weight] = [direction(rank), Math.log(rank + 8)];
    for (let axis = 0; axis < DIMENSION; axis++) (vector[axis] as number) += weight * (axes[axis] as number);
  }
  return vector;
}

export const embeddings: EmbeddingsInterface & { model: string } = {
  model: "bench-words",
  embedQuery: async (text) => embed(text),
  embedDocuments: async (texts) => texts.map(embed),
};

const vectorOf = (text: string) => Float32Array.from(embed(text));

export const invented: Corpus = {
  turn(n) {
    const made = turn(n);
    return { ...made, vector: vectorOf(made.text) };
  },
  questions: async (count, size) => questions(count, size).map((text) => ({ text, vector: vectorOf(text) })),
};
