/** What the local reasoner can search for next. It cannot word a query, so each is made of the question's own words. */
import { descriptionsIn } from "../../core/english/descriptions.js";
import { synonymsOf } from "../../core/english/synonyms.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms, words } from "../../core/terms.js";
import { type Asked, analyseAsked } from "./asked.js";
import type { Hop } from "./reading/hops.js";
import { outlineOf } from "./trails/threads.js";

/** The best records, whose words count as found. */
const FOUND = 3;

export interface Leads {
  /** The question with the names that have been learnt, if any have. */
  sharpened?: string;
  /** The descriptions in it that have no name yet, innermost first. */
  unnamed: string[];
  /** The words of its topic that the best records lack, with its names. */
  missing?: string;
  /** Its topic in other words. */
  reworded?: string;
}

export function leadsOf(asked: Asked, chain: readonly Hop[], records: readonly MemoryRecord[]): Leads {
  const sharpened = chain.at(-1)?.question;
  const question = sharpened ?? asked.question;
  const { topic, subjects, names } = analyseAsked({ ...asked, question }, records);
  const keywords = words(question).filter((word) => topic.includes(terms(word)[0] ?? ""));
  const isFound = (word: string) =>
    records.slice(0, FOUND).some((record) => outlineOf(record).terms.has(terms(word)[0] ?? ""));
  const about = (some: readonly string[]) => (some.length > 0 ? [...subjects, ...names, ...some].join(" ") : undefined);
  const lacking = keywords.filter((word) => !isFound(word));
  const known = chain.map(({ name }) => name);
  return {
    sharpened,
    unnamed: descriptionsIn(question, known).flatMap(({ text, outer, bare }) => (outer || bare ? [] : text)),
    missing: about(lacking),
    reworded: about(keywords.flatMap(synonymsOf)),
  };
}
