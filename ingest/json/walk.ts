import { hasCode } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";
import { limits } from "../../core/limits.js";
import type { TextFile } from "../decode.js";
import { withSkipHint } from "../draft.js";
import { JsonCursor } from "./cursor.js";
import { parsedJson } from "./parsed.js";

/** A value that is no list of others: a turn, a message or an exported conversation. */
export interface Leaf<Value = unknown> {
  value: Value;
  place: string;
  /** The object whose list holds it. */
  parent?: Record<string, unknown>;
  /** It stands for a line that is not JSON, or for the end of a file that is cut off. */
  isBroken?: true;
}

const CHAT_LISTS = /^(messages|turns|conversations?|chats|left_chats|chat_?history|dialog(ue)?|utterances)$/i;
const OTHER_LISTS = /^(list|data|items|records|rows|results|entries|history|memories|sessions|contents|notes)$/i;

/** Objects up to this many characters are read whole, so that the order of their fields does not matter. */
const WHOLE = 8_000_000;

/** Whatever a store has exported must be restorable. */
const longestValue = (head = "") =>
  /^\s*\{\s*"recollect"\s*:\s*"export"/.test(head) ? limits.exportItem : limits.fileItem;

/** Yields the leaves of a JSON or JSON Lines file. `hasText` tells a turn that has a list from a list's wrapper. */
export async function* leavesOf(
  file: Pick<TextFile, "name" | "pieces"> & { head?: string },
  hasText: (object: Record<string, unknown>) => boolean,
  { whole = WHOLE, skipBadLines = false } = {},
): AsyncIterable<Leaf> {
  const cursor = new JsonCursor(file.name, file.pieces, longestValue(file.head));

  function isList(key: string, opener: string, object: Record<string, unknown>): boolean {
    if (opener === "{") return /^(chats|left_chats)$/.test(key);
    if (opener !== "[") return false;
    return key === "messages" || ((CHAT_LISTS.test(key) || OTHER_LISTS.test(key)) && !hasText(object));
  }

  function* unpack({ value, place, parent }: Leaf): Iterable<Leaf> {
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) {
        yield* unpack({ value: item, place: `${place} item ${index + 1}`, parent });
      }
      return;
    }
    const object = isObject(value) ? value : {};
    const opener = (key: string) => (Array.isArray(object[key]) ? "[" : isObject(object[key]) ? "{" : "");
    const lists = Object.keys(object).filter((key) => isList(key, opener(key), object));
    if (lists.length === 0) yield { value, place, parent };
    for (const key of lists) yield* unpack({ value: object[key], place: `${place}, "${key}"`, parent: object });
  }

  async function* stream(item: string, parent?: Leaf["parent"]): AsyncIterable<Leaf> {
    const opener = await cursor.peek();
    const place = cursor.place + item;
    if (opener === "[") {
      for await (const number of cursor.items()) yield* stream(`, item ${number}`, parent);
      return;
    }
    const taken = opener === "{" ? await cursor.take(whole) : "broken";
    if (taken !== "long" && !(taken === "broken" && opener === "{" && skipBadLines && cursor.isCutOff)) {
      yield* unpack({ value: taken === "broken" ? await cursor.value() : taken.value, place, parent });
      return;
    }
    const object: Record<string, unknown> = Object.create(null);
    let isLeaf = true;
    for await (const key of cursor.keys()) {
      if (isList(key, await cursor.peek(), object)) {
        isLeaf = false;
        yield* stream("", object);
      } else object[key] = await cursor.value();
    }
    if (isLeaf) yield { value: { ...object }, place, parent };
  }

  /** A line is a record of its own when the one before or after it is. Otherwise it may open a longer value. */
  async function brokenLine(followsRecord: boolean): Promise<string | undefined> {
    const [line = "", next = ""] = await cursor.twoLines();
    const isRecord = followsRecord
      ? !/^[{[]\s*$/.test(line) || !/^["\]}]/.test(next)
      : !line.startsWith("[") && isObject(parsedJson(next));
    return isRecord && parsedJson(line) === undefined ? line : undefined;
  }

  for (let followsRecord = false; await cursor.peek(); followsRecord = true) {
    const place = cursor.place;
    const broken = skipBadLines ? await brokenLine(followsRecord) : undefined;
    if (broken !== undefined) {
      cursor.skip(broken.length);
      yield { value: undefined, place, isBroken: true };
      continue;
    }
    try {
      yield* stream("");
    } catch (error) {
      if (!hasCode(error, "INVALID_INPUT")) throw error;
      // A fault in the bytes, such as a damaged zip, is no line's.
      if (!error.message.includes("JSON")) throw error;
      if (skipBadLines && cursor.isCutOff) return yield { value: undefined, place: cursor.place, isBroken: true };
      const isSkippable = cursor.isCutOff || followsRecord || /\.(jsonl|ndjson)(\.gz)?$/i.test(file.name);
      throw isSkippable && !skipBadLines ? withSkipHint(error) : error;
    }
  }
}
