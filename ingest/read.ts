import { parse } from "../core/errors.js";
import { compact, TimeZone } from "../core/fields.js";
import { textOfContent } from "../core/message.js";
import { type MemoryRecord, RecordFields } from "../core/record.js";
import { type CheckedTurn, checkTurns } from "../core/turn.js";
import { chatsIn } from "./archive.js";
import { timeReader } from "./date-order.js";
import { dateWatcher } from "./date-warnings.js";
import { withText } from "./decode.js";
import { badLine, invalid, type ReadOptions, type Said, type Skip } from "./draft.js";
import { draftChecker, idGuard, sittings } from "./finish.js";
import { readFormat } from "./formats/detect.js";
import { openBundle } from "./open.js";
import type { Input } from "./source.js";

export type { ReadOptions, Skip } from "./draft.js";

/** A turn to add, or a whole record from one of our exports to restore. */
export type Entry = { turn: CheckedTurn } | { record: MemoryRecord };

async function* sourcesOf(input: Input, options: ReadOptions) {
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
    for (const source of chats) yield { source, members, inArchive: isArchive };
  } finally {
    close?.();
  }
}

/** A folder may have the same fault in every file. */
const WARNINGS_OF_A_KIND = 5;

function withFewWarnings(options: ReadOptions): ReadOptions {
  const counts = new Map<string, number>();
  return {
    ...options,
    onWarning({ code, message }) {
      const count = (counts.get(code) ?? 0) + 1;
      counts.set(code, count);
      if (count > WARNINGS_OF_A_KIND) return;
      options.onWarning?.({
        code,
        message: count < WARNINGS_OF_A_KIND ? message : `${message} More like this are not shown.`,
      });
    },
  };
}

/** Streams all that some files, zips or folders hold. The same files always give the same ids. */
export async function* readEntries(inputs: readonly Input[], given: ReadOptions = {}): AsyncIterable<Entry> {
  parse(TimeZone.optional(), given.timeZone, "time zone");
  const options = withFewWarnings(given);
  const guard = idGuard(options);
  const sittingOf = sittings();

  for (const input of inputs) {
    for await (const { source, ...found } of sourcesOf(input, options)) {
      const drafts = (options: ReadOptions) =>
        withText(source, options, (file) => readFormat({ file, options, ...found }));
      const timeOf = timeReader(() => drafts({ ...options, onWarning: undefined }), options);
      const check = draftChecker(options);
      const watchDate = dateWatcher(options);

      async function finish(said: Said): Promise<CheckedTurn | Skip> {
        // A record without text is skipped whatever its time.
        const hasText = textOfContent(said.text).trim() !== "";
        const turn = check(said, hasText ? await timeOf(said) : undefined);
        if ("reason" in turn) return turn;
        if (turn.at) watchDate(said, turn.at);
        if (turn.at && said.chat) turn.session = sittingOf(said.chat, turn.at);
        return guard(turn, said);
      }

      for await (const draft of drafts(options)) {
        if ("record" in draft) {
          yield { record: compact(parse(RecordFields, draft.record, draft.place)) };
          continue;
        }
        const turn =
          "reason" in draft ? draft : await finish(draft).catch((error) => badLine(error, draft.place, options));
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
