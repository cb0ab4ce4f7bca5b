import type { Draft } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { words } from "../../../core/terms.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";

/*
 * A note holds its keywords as tags. For their vectors each is also a record, archived so that ordinary searches pass
 * over it. There is one for each turn that brought the keyword, so forgetting a turn disturbs no other's.
 */
const KEYWORD = "keyword";
const PREFIX = `${KEYWORD}:`;
/** Records that are read to find the nearest keywords, repeats included. */
const MENTIONS = 100;

/** None for a keyword that has no words. Case, accents and punctuation do not matter. */
export function keywordTag(keyword: string): string[] {
  const plain = words(keyword).join(" ").slice(0, 200);
  return plain ? [PREFIX + plain] : [];
}

export const keywordsOf = ({ tags = [] }: Pick<MemoryRecord, "tags">): string[] =>
  tags.filter((tag) => tag.startsWith(PREFIX)).map((tag) => tag.slice(PREFIX.length));

export function indexKeywords(work: Work, note: Draft): void {
  for (const text of keywordsOf(note)) work.put({ kind: KEYWORD, status: "archived", text, sources: note.sources });
}

/** The stored keywords that are nearest to a text, closest first, with their cosines. */
export async function nearestKeywords(view: View, text: string, min?: number): Promise<Map<string, number>> {
  const mentions = await view.nearest(text, { kind: KEYWORD, status: "archived" }, MENTIONS, min);
  return new Map(mentions.map((mention) => [mention.text, mention.similarity]));
}
