import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { z } from "zod";
import { messageOf, parse, RecollectError } from "../../core/errors.js";
import { byNumber } from "./fields.js";

/** A file's text: gzipped or not, UTF-8 or (with a byte order mark) UTF-16. */
async function readText(path: string): Promise<string> {
  try {
    const stored = await readFile(path);
    const bytes = stored[0] === 0x1f && stored[1] === 0x8b ? gunzipSync(stored) : stored;
    const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const remedy = "Check the path, and that the file is UTF-8 text.";
    throw new RecollectError("INVALID_INPUT", `Cannot read ${path} (${messageOf(cause)}). ${remedy}`, { cause });
  }
}

function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new RecollectError("INVALID_INPUT", `${what} is not valid JSON: ${messageOf(cause)}`, { cause });
  }
}

/** A piece of a file, with its place for error messages. */
export interface Item {
  value: unknown;
  place: string;
}

/** The items of a JSON list or of JSON Lines. */
export async function readItems(path: string): Promise<Item[]> {
  const text = await readText(path);
  if (text.trimStart().startsWith("[")) {
    return [parseJson(text, path)].flat().map((value, index) => ({ value, place: `${path}, item ${index + 1}` }));
  }
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    const place = `${path}, line ${index + 1}`;
    return line.trim() ? { value: parseJson(line, place), place } : [];
  });
}

export const parseEach = <Schema extends z.ZodType>(schema: Schema, items: Item[]): z.output<Schema>[] =>
  items.map(({ value, place }) => parse(schema, value, place));

export const readJson = async (path: string): Promise<unknown> => parseJson(await readText(path), path);

const pathsIn = async (folder: string): Promise<string[]> =>
  (await readdir(folder).catch(() => [])).sort(byNumber).map((name) => join(folder, name));

export const jsonFiles = async (folder: string): Promise<string[]> =>
  (await pathsIn(folder)).filter((path) => path.endsWith(".json"));

/** The folder itself if it holds `entry`, or else those of its subfolders that do. */
export const foldersWith = async (entry: string, folder: string): Promise<string[]> =>
  existsSync(join(folder, entry)) ? [folder] : (await pathsIn(folder)).filter((path) => existsSync(join(path, entry)));
