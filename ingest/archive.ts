import { withText } from "./decode.js";
import type { ReadOptions } from "./draft.js";
import type { Members } from "./format.js";
import { readMember, slack } from "./formats/slack.js";
import { FORMATS } from "./formats/table.js";
import { leavesOf } from "./json/walk.js";
import type { Source } from "./source.js";

const SLACK_MEMBERS = /^(org_)?users\.json$/;
const EXPORTS = FORMATS.flatMap(({ folder }) => folder ?? []);
const IGNORED = FORMATS.flatMap((format) => ("ignores" in format && format.ignores) || []);
const READABLE = /\.(jsonl?|ndjson|[ct]sv|txt|text|md|markdown|log)$/i;

const folderOf = (path: string) => path.slice(0, path.lastIndexOf("/") + 1);
/** The folders that a path lies in, from the top. */
const foldersOf = (path: string) => ["", ...[...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))];
const fileOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** Picks the chats out of a zip or a folder, in the order of their names, and reads Slack's list of members. */
export async function chatsIn(sources: Source[], options: ReadOptions): Promise<{ chats: Source[]; members: Members }> {
  const roots = new Map<string, Set<RegExp>>();
  for (const { path } of sources) {
    for (const root of foldersOf(path)) {
      const chats = EXPORTS.find(({ marker }) => marker.test(path.slice(root.length)))?.chats;
      if (chats) roots.set(root, (roots.get(root) ?? new Set<RegExp>()).add(chats));
    }
  }
  function holdsChats({ path }: Source): boolean {
    if (IGNORED.some((ignored) => ignored.test(path))) return false;
    const verdicts = foldersOf(path).flatMap((root) =>
      [...(roots.get(root) ?? [])].map((chats) => chats.test(path.slice(root.length))),
    );
    return verdicts.length > 0 ? verdicts.includes(true) : READABLE.test(path);
  }

  const members = new Map<string, string>();
  for (const source of sources.filter(({ path }) => SLACK_MEMBERS.test(fileOf(path)))) {
    if (!slack.folder || !roots.get(folderOf(source.path))?.has(slack.folder.chats)) continue;
    for await (const { value, place } of withText(source, options, (file) => leavesOf(file, () => true))) {
      members.set(...readMember(value, place));
    }
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return { chats: sources.filter(holdsChats).sort((a, b) => compare(a.path, b.path)), members };
}
