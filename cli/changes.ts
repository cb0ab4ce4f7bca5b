import { governanceOf, isReserved } from "../controllers/text2mem/governance.js";
import type { MemoryRecord } from "../core/record.js";
import { formatInstant } from "../core/time/format.js";
import type { Managed } from "../manage.js";
import { quotation, renderRecords, titled, type View } from "./render.js";
import { count, number, safeLine } from "./text.js";

type Change = Managed["changes"][number];

const SHOWN = 50;

/** The settings that commands change, in words. */
function settingsOf(record: MemoryRecord | undefined, timeZone: string): Record<string, string | undefined> {
  if (!record) return {};
  const { lock, expiry, reminder, readers, writers } = governanceOf(record);
  const when = (word: string, time?: string) => time && `${word} ${formatInstant(time, timeZone)}`;
  const phrase = (...parts: (string | undefined)[]) => parts.filter(Boolean).join(" ") || undefined;
  return {
    status: record.status ?? "active",
    speaker: record.speaker,
    weight: String(record.weight ?? 0.5),
    tags: record.tags?.filter((tag) => !isReserved(tag)).join(", ") || undefined,
    metadata: record.metadata && JSON.stringify(record.metadata),
    lock: phrase(lock?.mode, when("until", lock?.until), lock?.reason && `(${lock.reason})`),
    expiry: phrase(expiry?.action, when("on", expiry?.at)),
    reminder: phrase(when("on", reminder?.at), reminder?.every && `and every ${reminder.every}`),
    readers: readers && JSON.stringify(readers),
    writers: writers && JSON.stringify(writers),
  };
}

function differences({ before, after }: Change, timeZone: string): string[] {
  if (!after) return ["erased"];
  const bare = { id: after.id, kind: after.kind, text: after.text, sources: [], speaker: after.speaker };
  const [old, next] = [settingsOf(before ?? bare, timeZone), settingsOf(after, timeZone)];
  const settings = Object.keys(next)
    .filter((name) => old[name] !== next[name])
    .map((name) => `${name}: ${before && old[name] ? `${old[name]} → ` : ""}${next[name] ?? "none"}`);
  if (!before) return ["new", ...settings];
  return before.text === after.text ? settings : ["reworded", ...settings];
}

/** Words that will be written are shown whole, under any that they replace. */
function renderChange(change: Change, view: View): string[] {
  const { before, after } = change;
  const heading = differences(change, view.timeZone ?? "UTC").join(" · ") || "changed";
  const isWritten = after && after.text !== before?.text;
  return [
    view.style.yellow(safeLine(heading)),
    ...renderRecords(before ? [before] : [], view).slice(0, -1),
    ...(isWritten ? quotation(after.text, after, view) : []),
    "",
  ];
}

/** The copy that an update keeps would only repeat the old words. */
const listed = (changes: readonly Change[]) =>
  changes.filter(({ before, after }) => before ?? after?.kind !== "version");

export const changedRecords = ({ changes }: Managed): string => count(listed(changes).length, "record");

/** What a command found, and what it changes. */
export function renderManaged({ records, reminders, changes }: Managed, view: View): string[] {
  const found = records.flatMap(({ text = "", ...record }) => [...quotation(text, { ...record, text }, view), ""]);
  const shown = listed(changes);
  return [
    ...titled(view.style, "Reminders", renderRecords(reminders, view)),
    ...titled(view.style, "Found", found),
    ...shown.slice(0, SHOWN).flatMap((change) => renderChange(change, view)),
    ...(shown.length > SHOWN ? [`And ${number(shown.length - SHOWN)} more, which --dry-run --json lists.`, ""] : []),
  ];
}
