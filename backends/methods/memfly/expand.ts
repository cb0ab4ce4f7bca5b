import { termOverlap } from "../../../core/ranking/overlap.js";
import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { bestFirst, type Scored, withCosines } from "../parts/match.js";
import type { Search } from "../parts/search.js";
import { chancesOf, WALK } from "../parts/steps.js";
import { keywordsOf, keywordTag } from "./keywords.js";
import { CONTRADICTS } from "./notes.js";

const HOPS = 3;
/** Notes that each hop goes on from, and that it reads for each of their keywords. */
const BREADTH = { notes: 4, holders: 24 };
/** The share of its chance that a note keeps if a later one contradicts it. */
const DISPUTED = 0.1;

const linked = (a: MemoryRecord, b: MemoryRecord, type?: string) =>
  [a, b].some((one, side) =>
    one.links?.some((link) => link.to === (side ? a : b).id && (type === undefined || link.type === type)),
  );

/** The notes one link from these, either way. */
const linkedTo = (search: Search, notes: readonly MemoryRecord[]) =>
  search.scan({
    kind: "note",
    or: [{ ids: notes.flatMap(({ links = [] }) => links.map(({ to }) => to)) }, { linksTo: idsOf(notes) }],
  });

/** Moves most of the chance of a note that was contradicted later to the note that did so. Both are kept. */
async function laterFirst(search: Search, notes: readonly Scored[]): Promise<Scored[]> {
  const around = notes.length > 0 ? await linkedTo(search, notes) : [];
  const moved = notes.flatMap((note) => {
    const later = around.findLast((other) => linked(note, other, CONTRADICTS) && (other.at ?? "") > (note.at ?? ""));
    return later
      ? [
          { ...later, similarity: note.similarity, score: note.score },
          { ...note, score: note.score * DISPUTED },
        ]
      : note;
  });
  return distinct(bestFirst(moved));
}

/** The keywords that a note brings in: those in its text that the query does not have. */
function leadsOf(note: MemoryRecord, query: string): string[] {
  const [said, asked] = [terms(note.text), terms(query)];
  const isIn = (keyword: string, text: readonly string[]) => terms(keyword).every((term) => text.includes(term));
  return keywordsOf(note).filter((keyword) => isIn(keyword, said) && !isIn(keyword, asked));
}

/** The notes one step from a note, by a link or through a keyword, each with the chance of getting there. */
async function stepsFrom(search: Search, note: Scored, seen: ReadonlySet<string>, spent: Set<string>) {
  const leads = leadsOf(note, search.query).filter((keyword) => !spent.has(keyword) && spent.add(keyword));
  const lists = await Promise.all([
    linkedTo(search, [note]),
    ...leads.map(async (keyword) => {
      const filter = { kind: "note", tags: keywordTag(keyword) };
      const some = await search.scan(filter, BREADTH.holders + 1);
      return some.length > BREADTH.holders ? search.find(search.query, filter, { k: BREADTH.holders }) : some;
    }),
  ]);
  const isNew = (other: MemoryRecord) => !seen.has(other.id) && !linked(note, other, CONTRADICTS);
  const next = await withCosines(search, distinct(lists.flat()).filter(isNew));
  // A note's first keyword is what it is about.
  const isAbout = (other: MemoryRecord) => linked(note, other) || leads.includes(keywordsOf(other)[0] ?? "");
  const chances = chancesOf(
    next.map(
      (other) => (other.similarity ?? termOverlap(search.query, other.text)) + (isAbout(other) ? WALK.about : 0),
    ),
  );
  return next.map((other, index) => ({ ...other, score: note.score * (chances[index] ?? 0) }));
}

/** Walks on from the notes that were found, which are scored by their chances. Likeliest first. */
export async function expanded(search: Search, found: readonly Scored[]): Promise<Scored[]> {
  let reached = await laterFirst(search, found);
  const [opened, spent] = [new Set<string>(), new Set<string>()];
  for (let hop = 0; hop < HOPS; hop++) {
    const front = reached.filter(({ id, score }) => !opened.has(id) && score >= WALK.likely).slice(0, BREADTH.notes);
    if (front.length === 0) break;
    for (const { id } of front) opened.add(id);
    const steps = await Promise.all(front.map((note) => stepsFrom(search, note, opened, spent)));
    const next = await laterFirst(search, bestFirst(steps.flat()).slice(0, BREADTH.holders));
    reached = distinct(bestFirst([...reached, ...next]));
  }
  return reached;
}
