import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import { interleave } from "../../../core/ranking/fuse.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { estimateTokens } from "../../../core/usage.js";
import { nameKey } from "../parts/names.js";
import { PayloadIndex } from "../parts/payload-index.js";
import type { View } from "../parts/view.js";

/** A note is stored as its paragraphs, so that each keeps its own source turns. */
export const PARAGRAPH = "paragraph";
/** The successor of a paragraph that was taken out. Forgetting the turn that it rests on brings the paragraph back. */
export const REMOVAL = "removal";

const Stored = z.object({ format: z.literal(1), note: z.string(), body: z.string(), byHand: z.boolean() });
export type Paragraph = z.infer<typeof Stored> & { record: MemoryRecord };

export interface Note {
  title: string;
  paragraphs: Paragraph[];
}

export const Title = z
  .string()
  .trim()
  .regex(/^[^[\]\n\r]{1,80}$/, "must be one line of at most 80 characters, without square brackets.");

export const toParagraph = (record: MemoryRecord): Paragraph => ({ ...Stored.parse(record.payload), record });

/** Paragraphs by their note, and by the notes that they link to. */
export const BY = {
  note: (title: string) => ["note", nameKey(title)],
  link: (title: string) => ["link", nameKey(title)],
  body: (title: string, body: string) => ["body", nameKey(title), nameKey(body)],
};

export const paragraphIndex = new PayloadIndex(PARAGRAPH, ({ payload }) => {
  const { note, body } = Stored.parse(payload);
  return [BY.note(note), BY.body(note, body), ...linksIn(body).map(BY.link)];
});

export const unlinked = (body: string) => body.replace(/\[\[|\]\]/g, "");

export function paragraphDraft(note: string, body: string, from: readonly Draft[], byHand = false): Draft {
  const draft = derive(PARAGRAPH, body, from);
  const sequence = from.reduce((last, { sequence = 0 }) => Math.max(last, sequence), 0);
  const payload = { format: 1, note, body: byHand ? body : draft.text, byHand };
  return paragraphIndex.tagged({ ...draft, text: `${note}: ${unlinked(draft.text)}`, sequence, payload });
}

/** The titles that a text links to, as `[[Title]]`. */
export const linksIn = (body: string): string[] => [...body.matchAll(/\[\[([^[\]\n]+)\]\]/g)].map(([, to = ""]) => to);

export class Notebook {
  private readonly byTitle = new Map<string, Note>();
  private readonly joined = new Map<Note, Set<Note>>();

  constructor(readonly paragraphs: readonly Paragraph[]) {
    for (const paragraph of paragraphs) {
      const note = this.get(paragraph.note) ?? { title: paragraph.note, paragraphs: [] };
      note.paragraphs.push(paragraph);
      this.byTitle.set(nameKey(note.title), note);
    }
    const join = (a: Note, b: Note) => this.joined.set(a, (this.joined.get(a) ?? new Set<Note>()).add(b));
    for (const note of this.notes) for (const other of this.linksOf(note)) join(note, other);
    for (const note of this.notes) for (const other of this.linksOf(note)) join(other, note);
  }

  static async read(view: View): Promise<Notebook> {
    return new Notebook((await view.scan({ kind: PARAGRAPH })).map(toParagraph));
  }

  /** Oldest first. */
  get notes(): Note[] {
    return [...this.byTitle.values()];
  }

  get(title: string): Note | undefined {
    return this.byTitle.get(nameKey(title));
  }

  /** A link to a note that does not exist leads nowhere. */
  linksOf(note: Note): Note[] {
    const linked = note.paragraphs.flatMap(({ body }) => linksIn(body)).flatMap((title) => this.get(title) ?? []);
    return [...new Set(linked)].filter((other) => other !== note);
  }

  /** The notes within some links of these, either way and nearest first, each with the one that led to it. */
  around(start: readonly Note[], hops: number): Map<Note, Note | undefined> {
    const reached = new Map<Note, Note | undefined>(start.map((note) => [note, undefined]));
    for (let hop = 0; hop < hops; hop++) {
      for (const note of [...reached.keys()]) {
        for (const other of this.joined.get(note) ?? []) if (!reached.has(other)) reached.set(other, note);
      }
    }
    return reached;
  }

  /** All paragraphs: first those that a search for the texts finds, then the rest from the latest back. */
  async ranked(view: View, texts: readonly string[]): Promise<Paragraph[]> {
    const lists = await Promise.all(texts.map((text) => view.find(text, { kind: PARAGRAPH }, { k: FOUND })));
    const byId = new Map(this.paragraphs.map((paragraph) => [paragraph.record.id, paragraph]));
    const latestFirst = this.paragraphs.map(({ record }) => record).reverse();
    return distinct([...interleave(lists), ...latestFirst]).flatMap(({ id }) => byId.get(id) ?? []);
  }

  notesOf(paragraphs: readonly Paragraph[]): Note[] {
    return [...new Set(paragraphs.flatMap(({ note }) => this.get(note) ?? []))];
  }
}

const FOUND = 20;
const GIST = 100;

/** A note's line in the index: how it begins. */
export function gistOf({ paragraphs }: Note): string {
  const text = paragraphs.map(({ body }) => unlinked(body).replace(/\s+/g, " ")).join(" ");
  return text.length <= GIST ? text : `${text.slice(0, GIST).replace(/\s+\S*$/, "")}…`;
}

export const tokensOf = (shown: unknown): number => estimateTokens(JSON.stringify(shown));

/** The items, in order, that fit in so many tokens as they are shown. One that is too large is passed over. */
export function fitting<Item>(items: readonly Item[], tokens: number, show: (item: Item) => unknown): Item[] {
  let left = tokens;
  return items.filter((item) => {
    // The rest of its line: a number and a separator.
    const cost = tokensOf(show(item)) + 3;
    if (cost > left) return false;
    left -= cost;
    return true;
  });
}
