import type { RecollectError } from "../../core/errors.js";
import { limits } from "../../core/limits.js";
import { countLines } from "../decode.js";
import { invalid, pastLimit, shown } from "../draft.js";

const UNFINISHED = -1;
const TOO_DEEP = -2;

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end + 1;
  }
  return UNFINISHED;
}

/** Where the value that begins `text` ends, going by quotes and brackets alone. `JSON.parse` checks the rest. */
function endOfValue(text: string, room: number): number {
  if (text[0] === '"') return endOfString(text, 0);
  if (text[0] !== "{" && text[0] !== "[") return text.search(/[\s,\]}]/);
  const marks = /["[\]{}]/g;
  let depth = 0;
  while (marks.test(text)) {
    const mark = text[marks.lastIndex - 1];
    if (mark === '"') {
      const end = endOfString(text, marks.lastIndex - 1);
      if (end === UNFINISHED) break;
      marks.lastIndex = end;
    } else if (mark === "{" || mark === "[") {
      if (++depth > room) return TOO_DEEP;
    } else if (--depth === 0) return marks.lastIndex;
  }
  return UNFINISHED;
}

/**
 * Moves through JSON of any size. It only finds where values end, and hands each to `JSON.parse`: several times as
 * fast as a tokenising parser, and it knows the line of every value and fault.
 */
export class JsonCursor {
  private text = "";
  private line = 1;
  /** The line on which the last token ended. */
  private lastLine = 1;
  private depth = 0;
  /** The file ended inside the last value that was asked for. */
  private ranOut = false;
  private readonly pieces: AsyncIterator<string>;

  constructor(
    private readonly name: string,
    pieces: AsyncIterable<string>,
    private readonly longestValue: number = limits.fileItem,
  ) {
    this.pieces = pieces[Symbol.asyncIterator]();
  }

  get place(): string {
    return `${this.name}, line ${this.line}`;
  }

  /** After a fault: whether it is that the file ends too soon. */
  get isCutOff(): boolean {
    return this.ranOut || !this.text;
  }

  /** The rest of this line and the next one, without moving on. */
  async twoLines(): Promise<string[]> {
    const found = () => this.text.split(/\n\s*/, 3);
    while (found().length < 3 && this.text.length <= this.longestValue && (await this.fill()));
    return found().slice(0, 2);
  }

  skip(length: number): void {
    this.consume(length);
  }

  /** The next character after any white space, or "" at the end. */
  async peek(): Promise<string> {
    for (;;) {
      const start = this.text.search(/\S/);
      this.advance(start < 0 ? this.text.length : start);
      if (start >= 0 || !(await this.fill())) return this.text.charAt(0);
    }
  }

  /** Takes the next value if it is sound and at most `size` characters long. Otherwise the cursor stays put. */
  async take(size: number): Promise<{ value: unknown } | "long" | "broken"> {
    await this.peek();
    const room = limits.fileNesting - this.depth;
    let end = endOfValue(this.text, room);
    this.ranOut = false;
    while (end === UNFINISHED) {
      if (this.text.length > size) return "long";
      this.ranOut = !(await this.fill(size));
      end = this.ranOut ? this.text.length : endOfValue(this.text, room);
    }
    if (end === TOO_DEEP) throw this.tooDeep();
    if (end > size) return "long";
    try {
      const value: unknown = JSON.parse(this.text.slice(0, end));
      this.consume(end);
      return { value };
    } catch {
      return "broken";
    }
  }

  /** Takes the next value, or says exactly where it is broken. */
  async value(): Promise<unknown> {
    const taken = await this.take(this.longestValue);
    if (typeof taken === "object") return taken.value;
    if (taken === "long") throw pastLimit(this.place, this.longestValue, "characters in one value", "Split it up.");
    const next = await this.peek();
    if (next === "{") for await (const _ of this.keys()) await this.value();
    if (next === "[") for await (const _ of this.items()) await this.value();
    if (next !== '"') throw this.unexpected("a value");
    throw invalid(
      this.place,
      "is not valid JSON: some text lacks its closing quote, or has a raw line break or a bad escape.",
    );
  }

  /** Steps through an array. The caller takes each item. */
  items(): AsyncIterable<number> {
    return this.members("[", "]");
  }

  /** Steps through an object. The caller takes each key's value. */
  async *keys(): AsyncIterable<string> {
    for await (const _ of this.members("{", "}")) {
      if ((await this.peek()) !== '"') throw this.unexpected("a name in double quotes");
      const key = String(await this.value());
      await this.expect(":");
      yield key;
    }
  }

  private async *members(open: string, close: string): AsyncIterable<number> {
    await this.expect(open);
    if (++this.depth > limits.fileNesting) throw this.tooDeep();
    if ((await this.peek()) === close) this.consume(1);
    else {
      let count = 0;
      do yield ++count;
      while ((await this.expect(",", close)) === ",");
    }
    this.depth--;
  }

  private async expect(...marks: string[]): Promise<string> {
    const next = await this.peek();
    // A missing mark belongs after the last token, which may be lines above the next.
    if (!marks.includes(next)) throw this.unexpected(marks.map(shown).join(" or "), this.lastLine);
    this.consume(1);
    return next;
  }

  private unexpected(wanted: string, line = this.line): RecollectError {
    if (!this.text) return invalid(`${this.name}, line ${this.lastLine}`, "the JSON ends early. Is the file cut off?");
    const found = this.text.slice(0, 20).split("\n")[0];
    return invalid(`${this.name}, line ${line}`, `is not valid JSON: expected ${wanted} before ${shown(found)}.`);
  }

  private tooDeep(): RecollectError {
    return pastLimit(this.place, limits.fileNesting, "levels of nesting", "Flatten it.");
  }

  private advance(length: number): void {
    this.line += countLines(this.text.slice(0, length));
    this.text = this.text.slice(length);
  }

  private consume(length: number): void {
    this.advance(length);
    this.lastLine = this.line;
  }

  /** Doubles the text at hand, so that scanning a long value afresh each time stays linear. */
  private async fill(enough = Number.POSITIVE_INFINITY): Promise<boolean> {
    const before = this.text.length;
    while (this.text.length <= Math.min(2 * before, enough)) {
      const next = await this.pieces.next();
      if (next.done) break;
      this.text += next.value;
    }
    return this.text.length > before;
  }
}
