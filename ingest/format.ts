import type { TextFile } from "./decode.js";
import type { Draft, ReadOptions } from "./draft.js";
import type { Leaf } from "./json/walk.js";

/** People's names by id, from an export that lists them in a file of their own. */
export type Members = ReadonlyMap<string, string>;

/** A file that is being read. */
export interface Reading {
  file: TextFile;
  options: ReadOptions;
  members: Members;
  /** It is one of the files of a zip or a folder. */
  inArchive: boolean;
  /** When its front matter says that it was written. */
  date?: string;
}

/** How an app lays out its export, so that the other files in its zip or folder are left alone. */
export interface ExportFolder {
  /** The path, from some folder, of a file that marks that folder as this app's export. */
  marker: RegExp;
  /** The paths, from that folder, of the files that hold chats. */
  chats: RegExp;
}

/** A format that takes a whole file. */
export interface TextFormat {
  /** What `--format` calls it. */
  name: string;
  folder?: ExportFolder;
  /** A sure sign, such as an extension. It beats every format that only `matches`. */
  claims?(reading: Reading): boolean;
  /** Whether the file's start looks like this format. */
  matches?(reading: Reading): boolean;
  read(reading: Reading): AsyncIterable<Draft>;
}

/** Follows the records of one JSON file. */
export interface RecordReader {
  /** Gives `undefined` for a record of another format. */
  read(leaf: Leaf): Iterable<Draft> | undefined;
  /** Called after the last record. */
  finish?(): Iterable<Draft>;
}

/** A format of the records in a JSON or JSON Lines file. Each is known by its shape, so one file may mix them. */
export interface JsonFormat {
  name: string;
  folder?: ExportFolder;
  /** Paths that hold none of its chats, wherever they are found. */
  ignores?: RegExp;
  /** Called once for each file. */
  open(reading: Reading): RecordReader;
}

export type Format = TextFormat | JsonFormat;
