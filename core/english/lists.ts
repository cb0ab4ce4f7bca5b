import { anyOf } from "./pattern.js";

/** The two lists that most people keep go by many names. Each has the words that ask for it, and its usual titles. */
const LISTS = [
  [anyOf("to-?dos?|tasks|chores|errands|(?:left|still|need|have|things) to do"), "to-do list tasks"],
  [anyOf("calendar|diary|appointments|my schedule|coming up|upcoming"), "calendar appointments"],
] as const;

/** The usual titles of the everyday list that a query asks for, if it does. */
export const listTitles = (query: string): string =>
  LISTS.flatMap(([asks, titles]) => (asks.test(query) ? titles : [])).join(" ");

export const withListTitles = (query: string): string => `${query} ${listTitles(query)}`.trim();
