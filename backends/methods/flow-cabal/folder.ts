import { randomBytes } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { CallOptions } from "../../../core/backend.js";
import { derive } from "../../../core/derive.js";
import { messageOf, RecollectError } from "../../../core/errors.js";
import { isMarkOf, markId } from "../../stores/marks.js";
import { supersede } from "../parts/links.js";
import type { Handle } from "../parts/method.js";
import type { Work } from "../parts/work.js";
import { fileOf, fromMarkdown, hashOf, INDEX, markedIn, type NoteFile, toIndex, toMarkdown } from "./markdown.js";
import { Notebook, paragraphDraft, REMOVAL } from "./notes.js";

/** Marks the turn that holds a person's edit of a note. */
export const EDITED = "editedNote";

/** What a person did to a file since it was written. What the memory did meanwhile is left alone. */
function editsIn({ title, blocks, base }: NoteFile, book: Notebook) {
  const stored = book.get(title)?.paragraphs ?? [];
  const known = new Set([...base, ...stored.map(({ body }) => hashOf(body))]);
  const kept = new Set(blocks.map(hashOf));
  return {
    title: book.get(title)?.title ?? title,
    added: blocks.filter((block) => !known.has(hashOf(block))),
    removed: stored.filter(({ body }) => base.includes(hashOf(body)) && !kept.has(hashOf(body))),
  };
}

/** Stores an edit as a turn, so that what it wrote has a source, and forgetting that turn undoes it. */
async function store({ memory, change }: Handle, edit: ReturnType<typeof editsIn>, options?: CallOptions) {
  const { title, added, removed } = edit;
  const text = added.length > 0 ? `${title}: ${added.join("\n\n")}` : `Took text out of the note "${title}".`;
  const turn = { text, at: new Date(), speaker: "editor", session: "notes", metadata: { [EDITED]: title } };
  const ids = await memory.add(turn, { ...options, infer: false });
  await change(async (work) => {
    const from = await work.get(ids);
    const written = added.map((body, sequence) => work.put({ ...paragraphDraft(title, body, from, true), sequence }));
    const successor = written[0] ?? work.put(derive(REMOVAL, text, from, { status: "internal" }));
    for (const old of await work.get(removed.map(({ record }) => record.id))) supersede(work, old, successor);
  }, options);
}

type Owner = { id: string; text: string };

/** Names this scope of this store. To any other, the folder's notes would look forgotten, and it would remove them. */
async function ownerOf(work: Work): Promise<Owner> {
  const id = work.id("owner");
  const [stored] = await work.get([id]);
  const text = randomBytes(8).toString("hex");
  return stored ?? work.put({ id, kind: "owner", status: "internal", text, sources: [], payload: { format: 1 } });
}

/** Also knows the names that this scope had before it was erased, so that its notes can follow. */
async function isOwner({ read }: Handle, owner: Owner, names: string[], options?: CallOptions): Promise<boolean> {
  if (names.includes(owner.text)) return true;
  const [mark] = await read((view) => view.get([markId(owner.id)]), options);
  return names.some((text) => isMarkOf({ id: owner.id, text }, mark));
}

async function readFiles(folder: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  try {
    await mkdir(folder, { recursive: true });
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      if (!entry.isFile() || !/^[^.].*\.md$/i.test(entry.name)) continue;
      const bytes = await readFile(join(folder, entry.name));
      files.set(entry.name, decode(bytes, entry.name));
    }
  } catch (cause) {
    throw new RecollectError("INVALID_INPUT", `The notes in ${folder} cannot be read. ${messageOf(cause)}`, { cause });
  }
  return files;
}

function decode(bytes: Buffer, name: string): string {
  const text = bytes.toString("utf8");
  if (text.includes("\0") || !Buffer.from(text).equals(bytes)) throw new Error(`Save ${name} as UTF-8.`);
  return text.replace(/^\uFEFF/, "");
}

/** Takes in a person's edits, then writes the notes as they stand. Resolves to the titles of the edited notes. */
export async function syncFolder(handle: Handle, folder: string, options?: CallOptions): Promise<string[]> {
  const owner = await handle.change(ownerOf, options);
  const files = await readFiles(folder);
  if (files.size > 0 && !(await isOwner(handle, owner, markedIn(files.get(INDEX) ?? ""), options))) {
    throw new RecollectError(
      "INVALID_INPUT",
      `${folder} holds other Markdown, or the notes of another memory. Start with an empty folder, then add to it.`,
    );
  }
  const read = [...files].flatMap(([name, text]) => (name === INDEX ? [] : fromMarkdown(text, name)));
  const before = await handle.read(Notebook.read, options);
  const edits = read.map((file) => editsIn(file, before)).filter(({ added, removed }) => added[0] || removed[0]);
  for (const edit of edits) await store(handle, edit, options);

  const { notes } = await handle.read(Notebook.read, options);
  const wanted = new Map([
    [INDEX, toIndex(notes, owner.text)],
    ...notes.map((one) => [fileOf(one.title), toMarkdown(one)] as const),
  ]);
  // Removing comes first, because a file system may take "Home.md" and "home.md" for one file.
  for (const name of files.keys()) if (!wanted.has(name)) await rm(join(folder, name), { force: true });
  for (const [name, text] of wanted) {
    if (files.get(name) === text) continue;
    await writeFile(join(folder, `.${name}.part`), text);
    await rename(join(folder, `.${name}.part`), join(folder, name));
  }
  return edits.map(({ title }) => title);
}
