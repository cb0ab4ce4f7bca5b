import { z } from "zod";
import { words } from "../../../core/terms.js";
import { Written } from "./turns.js";

export const Triple = z.object({ subject: Written, relation: Written, object: Written });
export type Triple = z.infer<typeof Triple>;

/** Words in the longest name that a text is searched for. */
const LONGEST = 6;
const SEARCHED_WORDS = 100;

/** The tag of the records that mention an entity. Case, accents and punctuation do not matter. */
export const entityTag = (name: string): string => `entity:${words(name).join(" ").slice(0, 200)}`;

/** Every run of a text's words that could be a name. */
export function phrasesIn(text: string): string[] {
  const found = words(text).slice(0, SEARCHED_WORDS);
  const phrases = found.flatMap((_, start) =>
    Array.from({ length: LONGEST }, (_, extra) => found.slice(start, start + extra + 1).join(" ")),
  );
  return [...new Set(phrases)];
}

/** The tags of every entity that a text could be naming, for use as a `tags` filter. */
export const entityTagsIn = (text: string): string[] => phrasesIn(text).map(entityTag);
