import { isAscii } from "node:buffer";
import { TextDecoder } from "node:util";
import { invalid, type ReadOptions, shown, withSkipHint } from "./draft.js";
import { type Source, unreadable } from "./source.js";

/** Enough to tell an encoding or a format by. */
const BLOCK = 65_536;

const MARKS = { efbbbf: "utf-8", fffe0000: "utf-32", "0000feff": "utf-32", fffe: "utf-16le", feff: "utf-16be" };

/** A file's bytes in blocks that are all, bar the last, long enough to judge. */
async function* blocksOf(source: Source): AsyncIterable<Buffer> {
  let held = Buffer.alloc(0);
  try {
    for await (const chunk of source.bytes()) {
      held = Buffer.concat([held, chunk]);
      if (held.length < BLOCK) continue;
      yield held;
      held = Buffer.alloc(0);
    }
  } catch (cause) {
    throw unreadable(source.name, cause);
  }
  if (held.length > 0) yield held;
}

/** What a file's first bytes show: a byte-order mark, or the zero bytes of UTF-16. */
function markedEncoding(name: string, start: Buffer, given?: string): string | undefined {
  const hex = start.toString("hex", 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => hex.startsWith(mark))?.[1];
  if (marked === "utf-32") throw invalid(name, "is in UTF-32. Save it as UTF-8.");
  if (marked ?? given) return marked ?? given;
  const zeros = (parity: number) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = start.includes(0) ? [zeros(0), zeros(1)] : [0, 0];
  if (odd > start.length / 20 && odd > 8 * even) return "utf-16le";
  if (even > start.length / 20 && even > 8 * odd) return "utf-16be";
  if (even + odd > Math.max(1, start.length / 1_000) || start.toString("latin1", 0, 5) === "%PDF-") {
    throw invalid(name, "is not a text file. Give a chat export, or a JSON, CSV or text file.");
  }
  return undefined;
}

/** Tells UTF-8 from Windows-1252 by the first block that is not plain ASCII. */
function guessEncoding(name: string, block: Buffer, { onWarning }: ReadOptions): string {
  const text = new TextDecoder().decode(block, { stream: true });
  const broken = text.match(/\uFFFD/g)?.length ?? 0;
  const sound = text.match(/[\u0080-\uFFFC]/g)?.length ?? 0;
  if (broken <= sound) return "utf-8";
  // Western text has an accent here and there. Other scripts' code pages give whole words of high bytes.
  const bytes = block.toString("latin1");
  const inRuns = bytes.match(/[\x80-\xff]{4,}/g)?.join("").length ?? 0;
  if (inRuns > broken / 4) {
    throw invalid(name, "is not in UTF-8. Name its encoding, as in --encoding windows-1251 or --encoding shift_jis.");
  }
  const word = new TextDecoder("windows-1252")
    .decode(block, { stream: true })
    .match(/[a-z]{0,20}[\u0080-\uffff]\p{L}{0,20}/iu)?.[0];
  onWarning?.({
    code: "ENCODING_GUESSED",
    message: `${name} is not in UTF-8, and was read as Windows-1252. If ${shown(word ?? "")} looks wrong, pass --encoding.`,
  });
  return "windows-1252";
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    throw invalid("--encoding", `${shown(encoding)} is not known. Use a name such as utf-8 or windows-1250.`, cause);
  }
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** A file's text in pieces, whatever its encoding, with every line ending in "\n". */
export async function* decode(source: Source, options: ReadOptions): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let started = false;
  let line = 1;
  let held = "";

  function read(block?: Buffer): string {
    try {
      // Always as a stream: otherwise some Node releases read Windows-1252 as Latin-1.
      return decoder ? decoder.decode(block, { stream: block !== undefined }) : (block?.toString("latin1") ?? "");
    } catch (cause) {
      const lenient = new TextDecoder(decoder?.encoding).decode(block, { stream: true });
      if (!block)
        throw withSkipHint(
          invalid(`${source.name}, line ${line}`, "ends inside a character. Is the file cut off?", cause),
        );
      // The block may begin inside a character.
      const before = lenient.replace(/^\uFFFD{1,3}/, "").split("\uFFFD")[0] ?? "";
      const problem = `has bytes that are not ${decoder?.encoding}. Mend that line, or pass --encoding.`;
      throw invalid(`${source.name}, line ${line + countLines(before)}`, problem, cause);
    }
  }
  const tidy = (text: string) => text.replace(/\r{1,2}\n|\r/g, "\n").replace(/\n\uFEFF/g, "\n");

  for await (const block of blocksOf(source)) {
    options.signal?.throwIfAborted();
    if (!decoder) {
      const marked = started ? undefined : markedEncoding(source.name, block, options.encoding);
      const encoding = marked ?? (isAscii(block) ? undefined : guessEncoding(source.name, block, options));
      if (encoding) decoder = decoderFor(encoding);
    }
    started = true;
    const text = held + read(block);
    held = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? "";
    const piece = tidy(text.slice(0, text.length - held.length));
    line += countLines(piece);
    yield piece;
  }
  // A file that is cut off may end inside a character.
  yield tidy(held + (options.skipBadLines ? "" : read()));
}

/** A file's text, and its start for telling its format by. */
export interface TextFile {
  name: string;
  path: string;
  head: string;
  /** All of the text, the head included. */
  pieces: AsyncIterable<string>;
}

/** Runs a reader over a file's text, and closes the file however the reader ends. */
export async function* withText<Item>(
  source: Source,
  options: ReadOptions,
  reader: (file: TextFile) => AsyncIterable<Item>,
): AsyncIterable<Item> {
  const rest = decode(source, options);
  try {
    const head: string = (await rest.next()).value ?? "";
    async function* pieces() {
      yield head;
      yield* rest;
    }
    yield* reader({ name: source.name, path: source.path, head, pieces: pieces() });
  } finally {
    await rest.return(undefined);
  }
}
