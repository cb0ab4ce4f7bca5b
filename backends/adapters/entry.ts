import { compact, JsonData, readInstant, TimeZone, toIso } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { readWritten } from "../../core/time/written.js";
import { contentId } from "../../core/turn.js";
import { layoutCache } from "../../ingest/fields.js";
import type { AdapterOptions } from "./options.js";

/** One item of another library's store. */
export interface Entry {
  /** The user's own data, whose fields are recognised by name. */
  data: Record<string, unknown>;
  /** Where the store keeps it apart from the data. */
  text?: string;
  /** The store's own values, for whatever the data does not say. */
  defaults?: { id?: string; speaker?: string; at?: Date | string; session?: string };
}

const label = (value: unknown) =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() || undefined : undefined;

/** A date such as 03/04/2026 is left unread: one record cannot show which order its writer meant. */
function readTime(value: unknown, zone?: string) {
  if (value instanceof Date) return readInstant(value);
  const written = readWritten(value);
  return written && "iso" in written ? readInstant(written.iso, zone) : undefined;
}

/** Returns a function that reads an entry as a turn. One without text gives nothing. */
export function entryReader({ fields, timeZone }: AdapterOptions) {
  const layoutOf = layoutCache(fields);

  return ({ data, text: ownText, defaults = {} }: Entry, onUnreadTime: () => void): MemoryRecord[] => {
    const layout = layoutOf(data);
    const value = (field: keyof typeof layout) => {
      const key = layout[field];
      return key === undefined ? undefined : data[key];
    };
    const text = ownText ?? value("text") ?? (Object.keys(data).length > 0 ? JSON.stringify(data) : "");
    const shown = typeof text === "string" ? text : JSON.stringify(text);
    if (!shown.trim()) return [];

    const zone = TimeZone.safeParse(value("timeZone")).data ?? timeZone;
    const written = value("at") || defaults.at;
    const said = readTime(written, zone);
    if (written && !said) onUnreadTime();
    const at = said && toIso(said);
    const offsetZone = said?.zone.type === "fixed" && said.offset !== 0 ? said.zone.name : undefined;
    const speaker = label(value("speaker")) ?? label(value("role")) ?? defaults.speaker;
    const session = label(value("session")) ?? defaults.session;
    // Chunks of one document share its metadata, and so any id there. The store's own id is unique.
    const id = (fields?.id && label(value("id"))) || defaults.id || contentId(speaker, shown, at, session);
    const metadata = Object.keys(data).length > 0 ? JsonData.safeParse(data).data : undefined;
    const record = { id, kind: "turn", text: shown, sources: [id], speaker, at, session, metadata };
    return [compact({ ...record, timeZone: zone ?? offsetZone })];
  };
}
