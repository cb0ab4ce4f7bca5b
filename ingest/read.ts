import { parse } from "../core/errors.js";
import { compact, TimeZone } from "../core/fields.js";
import { type MemoryRecord, RecordFields } from "../core/record.js";
import { type CheckedTurn, checkTurns } from "../core/turn.js";
import { chatsIn } from "./archive.js";
import { timeReader } from "./date-order.js";
import { withText } from "./decode.js";
import { invalid, type ReadOptions } from "./draft.js";
import { draftChecker, idGuard, sittings } from "./finish.js";
import type { Members } from "./format.js";
import { readFormat } from "./formats/detect.js";
import { openBundle } from "./open.js";
import type { Input, Source } from "./source.js";

export type { ReadOptions, Skip } from "./draft.js";

/** A turn to add, or a whole record from one of our exports to restore. */
export type Entry = { turn: CheckedTurn } | { record: MemoryRecord };

async function* sourcesOf(input: Input, options: ReadOptions): AsyncIterable<{ source: Source; members: Members }> {
  const { sources, isArchive, close } = await openBundle(input);
  try {
    const { chats, members } = isArchive ? await chatsIn(sources, options) : { chats: sources, members: new Map() };
    if (chats.length === 0) {
      const name = typeof input === "string" ? input : input.name;
      throw invalid(
        name,
        "holds no JSON, CSV or text file. Export the chat as JSON or text, and unpack any zip inside.",
      );
    }
    const chosen = new Set(chats);
    for (const source of sources) {
      if (!chosen.has(source)) options.onSkip?.({ place: source.name, reason: "file that holds no chat" });
    }
    for (const source of chats) yield { source, members };
  } finally {
    close?.();
  }
}

/** Streams all that some files, zips or folders hold. The same files always give the same ids. */
export async function* readEntries(inputs: readonly Input[], options: ReadOptions = {}): AsyncIterable<Entry> {
  parse(TimeZone.optional(), options.timeZone, "time zone");
  const guard = idGuard(options);
  const sittingOf = sittings();

  for (const input of inputs) {
    for await (const { source, members } of sourcesOf(input, options)) {
      const drafts = (given: ReadOptions) =>
        withText(source, given, (file) => readFormat({ file, options: given, members }));
      const timeOf = timeReader(() => drafts({ ...options, onWarning: undefined }), options.dateOrder);
      const check = draftChecker(options);

      for await (const draft of drafts(options)) {
        if ("record" in draft) {
          yield { record: compact(parse(RecordFields, draft.record, draft.place)) };
          continue;
        }
        const checked = "reason" in draft ? draft : check(draft, await timeOf(draft));
        if ("chat" in draft && draft.chat && "id" in checked && checked.at) {
          checked.session = sittingOf(draft.chat, checked.at);
        }
        const turn = "reason" in checked ? checked : guard(checked, draft.place);
        if ("reason" in turn) options.onSkip?.({ place: turn.place, reason: turn.reason });
        else yield { turn };
      }
    }
  }
}

/** Streams the turns of a file, a zip or a folder, whatever its format. Bad input throws, naming the file and place. */
export async function* readTurns(path: string, options: ReadOptions = {}): AsyncIterable<CheckedTurn> {
  for await (const entry of readEntries([path], options)) {
    if ("turn" in entry) yield entry.turn;
    else if (entry.record.kind === "turn") yield* checkTurns(entry.record);
    else options.onSkip?.({ place: `${path}, record ${entry.record.id}`, reason: "derived record" });
  }
}
