import { sourcesOf } from "../../../core/derive.js";
import { withListTitles } from "../../../core/english/lists.js";
import { matcher, visible } from "../../../core/filter.js";
import { fuse } from "../../../core/ranking/fuse.js";
import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { ifAble } from "../parts/judge-if-able.js";
import { nameKey } from "../parts/names.js";
import { askedAbout, type Candidate, ENTRY_SHARE, MOST_STATES, type State, withStates } from "../parts/present.js";
import type { Search } from "../parts/search.js";
import { isFollowUp } from "../parts/worked-out.js";
import { choose, HOPS } from "./check.js";
import {
  BY,
  linksIn,
  type Note,
  Notebook,
  PARAGRAPH,
  paragraphIndex,
  REMOVAL,
  toParagraph,
  unlinked,
} from "./notes.js";

/** The kind of record that gives a whole note. */
const NOTE = "note";
/** Paragraphs that one hop may read. */
const REACHED = 100;

const toCandidate = ({ title, paragraphs }: Note): Candidate => ({
  name: title,
  hits: paragraphs.map(({ record }) => record),
});

/** The paragraphs of the notes within some links of this one, either way and nearest first. */
async function linkedTo(search: Search, title: string): Promise<MemoryRecord[]> {
  const read = (keys: string[][]) => paragraphIndex.find(search, [keys], { limit: REACHED });
  const visited = new Set([nameKey(title)]);
  const reached: MemoryRecord[] = [];
  let [titles, front] = [[title], await read([BY.note(title)])];
  for (let hop = 0; hop < HOPS && titles.length > 0; hop++) {
    const linking = (await read(titles.map(BY.link))).map((record) => toParagraph(record).note);
    const linked = front.flatMap((record) => linksIn(toParagraph(record).body));
    titles = [...linked, ...linking].filter((other) => !visited.has(nameKey(other)) && visited.add(nameKey(other)));
    front = await read(titles.map(BY.note));
    reached.push(...front);
  }
  return reached;
}

async function stateOf(search: Search, { name, hits }: Candidate): Promise<State[]> {
  const { unfiltered, options } = search;
  const all = await paragraphIndex.find(unfiltered, [[BY.note(name)]], { status: ["active", "superseded"] });
  const outdated = all.filter(({ status }) => status === "superseded");
  const successors = await unfiltered.get(outdated.flatMap(({ successor }) => successor ?? []));
  const admits = matcher(visible(options.filter));
  const living = all.filter((record) => !outdated.includes(record));
  const entries = living.filter(admits).map((record) => ({
    line: `- ${unlinked(toParagraph(record).body)}`,
    record,
    need: Number(idsOf(hits).includes(record.id)),
  }));
  const from = successors.filter((record) => record.kind === REMOVAL && admits(record));
  // A note of one paragraph that has never changed says no more than the paragraph does.
  if (all.length < 2 && from.length === 0) return [];
  if (entries.length + from.length === 0) return [];
  const overtaken = sourcesOf([...outdated, ...successors]);
  return [{ name, entries, isWhole: entries.length === living.length, from, overtaken }];
}

/** The notes of the paragraphs that the store's search finds. A removal stands for the paragraph that it took out. */
async function notesOf(search: Search, hits: readonly MemoryRecord[]): Promise<Candidate[]> {
  const removals = hits.filter(({ kind }) => kind === REMOVAL);
  const taken = await search.get(removals.flatMap(({ links = [] }) => links.map(({ to }) => to)));
  const paragraphs = hits.flatMap((hit) => {
    const record = hit.kind === REMOVAL ? taken.find(({ successor }) => successor === hit.id) : hit;
    return record ? { ...toParagraph(record), record: hit } : [];
  });
  return new Notebook(paragraphs).notes.map(toCandidate);
}

/** The notes that the model picks from the index. */
async function pickedNotes(search: Search, indexTokens: number): Promise<Candidate[]> {
  const book = await Notebook.read(search);
  const ranked = await book.ranked(search, [search.query]);
  const picked = await ifAble(search, "choose_notes", () => choose(search, book, ranked, search.query, indexTokens));
  return (picked ?? []).slice(0, MOST_STATES).map(toCandidate);
}

/**
 * Gives a note whole, and follows its links. With `indexTokens` the model picks where to begin from an index of that
 * size, and otherwise the store's search does.
 */
export async function searchNotes(search: Search, indexTokens?: number): Promise<MemoryRecord[]> {
  const hits = await search.find(withListTitles(search.query), { kind: [PARAGRAPH, REMOVAL] });
  const wantsState = !isFollowUp(search, NOTE);
  const picked = indexTokens && wantsState ? await pickedNotes(search, indexTokens) : [];
  const candidates = await notesOf(search, hits);
  const [first] = [...picked, ...candidates];
  if (!first) return search.blend([]);

  const best = distinct([...picked.flatMap((note) => note.hits), ...hits]);
  const unfound = (await linkedTo(search, first.name)).filter(({ id }) => !idsOf(best).includes(id));
  const found = await search.lead(fuse([best, unfound], { constant: 1, weights: [1, 0.5] }), { share: ENTRY_SHARE });
  if (!wantsState) return found;
  const { chosen, isNamed } = askedAbout(search.query, picked.length > 0 ? picked : candidates);
  const states = await Promise.all((picked.length > 0 ? picked : chosen).map((note) => stateOf(search, note)));
  return withStates(search, NOTE, { states: states.flat(), isNamed }, found);
}
