import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";
import { keywordsOf, keywordTag } from "./keywords.js";
import { topicsOf } from "./topics.js";

/*
 * Each keyword has one internal record that files it under a topic, and that rests on one note's turns. A record for the
 * whole topic would rest on all of its turns, and forgetting any would make the others pending again.
 */
const FILED = { kind: "filed_keyword", status: "internal" } as const;
const TOPIC = "topic:";
/** Notes that are read to cluster some keywords. */
const SURROUNDINGS = 500;

const topicOf = ({ tags = [] }: MemoryRecord) => tags.find((tag) => tag.startsWith(TOPIC)) ?? TOPIC;

/** The records of these keywords, and of all the others in their topics. */
async function filedWith(view: View, keywords: readonly string[]): Promise<MemoryRecord[]> {
  const own = await view.scan({ ...FILED, tags: keywords.flatMap(keywordTag) });
  return own.length > 0 ? view.scan({ ...FILED, tags: own.map(topicOf) }) : [];
}

function grouped(filed: readonly MemoryRecord[]): string[][] {
  const topics = new Map<string, string[]>();
  for (const record of filed) topics.set(topicOf(record), [...(topics.get(topicOf(record)) ?? []), record.text]);
  return [...topics.values()].filter(({ length }) => length > 1).map((topic) => topic.sort());
}

const notesHolding = (view: View, keywords: readonly string[]) =>
  view.scan({ kind: "note", tags: keywords.flatMap(keywordTag) }, SURROUNDINGS);

/** Clusters again the topics that fresh notes touch, and no others. Only a keyword that moves is written. */
export async function keepTopics(work: Work, fresh: readonly MemoryRecord[]): Promise<void> {
  const filed = new Map((await filedWith(work, fresh.flatMap(keywordsOf))).map((record) => [record.text, record]));
  const touched = new Set([...filed.keys(), ...fresh.flatMap(keywordsOf)]);
  const stored = await notesHolding(work, [...touched]);
  const notes = [...fresh, ...stored.filter(({ id }) => !idsOf(fresh).includes(id))];
  const topics = topicsOf(notes.map((note) => keywordsOf(note).filter((keyword) => touched.has(keyword))));
  const clustered = new Set(topics.flat());
  // A keyword none of whose notes was read stays where it is.
  const alone = [...new Set(notes.flatMap(keywordsOf))].filter((one) => touched.has(one) && !clustered.has(one));

  const taken = new Set<string>();
  for (const [index, topic] of [...topics, ...alone.map((keyword) => [keyword])].entries()) {
    const former = topic.flatMap((keyword) => filed.get(keyword) ?? []).map(topicOf);
    const tag = former.find((one) => !taken.has(one)) ?? TOPIC + contentId(idsOf(fresh), index);
    taken.add(tag);
    for (const text of topic) {
      const record = filed.get(text);
      if (record && topicOf(record) === tag) continue;
      const { sources = [] } = record ?? notes.find((note) => keywordsOf(note).includes(text)) ?? {};
      work.put({ ...FILED, id: work.id(FILED.kind, text), text, sources, tags: [...keywordTag(text), tag] });
    }
  }
}

/**
 * The topics that hold some keywords. A keyword is not filed if its turn was forgotten, or if it was stored before topics
 * were kept. Until a fresh note has it, it is clustered on reading.
 */
export async function topicsHolding(view: View, keywords: readonly string[]): Promise<string[][]> {
  const filed = await filedWith(view, keywords);
  const known = new Set(filed.map(({ text }) => text));
  const unfiled = keywords.filter((keyword) => !known.has(keyword));
  const notes = unfiled.length > 0 ? await notesHolding(view, unfiled) : [];
  const loose = topicsOf(notes.map(keywordsOf)).filter((topic) => topic.some((keyword) => unfiled.includes(keyword)));
  return [...grouped(filed), ...loose];
}

/** Every topic, largest first. They are clustered afresh while any keyword is not filed. */
export async function allTopics(view: View): Promise<string[][]> {
  const [filed, notes] = await Promise.all([view.scan(FILED), view.scan({ kind: "note" })]);
  const known = new Set(filed.map(({ text }) => text));
  const held = new Set(notes.flatMap(keywordsOf));
  if ([...held].some((keyword) => !known.has(keyword))) return topicsOf(notes.map(keywordsOf));
  // A note that is forgotten without its turn leaves its keywords filed.
  return grouped(filed.filter(({ text }) => held.has(text))).sort((a, b) => b.length - a.length);
}
