import { layoutOf } from "../../core/field-names.js";
import { readWritten } from "../../core/time/written.js";
import type { TextFile } from "../decode.js";

/** YAML between dashes or TOML between pluses. A note may also open with a rule, so the lines must look like fields. */
const BLOCK = /^\s*(---|\+\+\+)[ \t]*\n((?:.*\n){1,200}?)(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const FIELD = /^([\p{L}_][\p{L}\d _-]{0,40}?)\s*[:=](?:\s+(.*))?$/u;
const DATE_KEY = /^(date|.*(creat|publi|pub_?date).*)$/i;

/** Takes the front matter off a file, keeping its line numbers. `date` is when it says that the file was written. */
export function withoutFrontMatter(file: TextFile): { file: TextFile; date?: string } | undefined {
  const [block, , body = ""] = BLOCK.exec(file.head) ?? [];
  const fields = body
    .split("\n")
    .filter((line) => /^[^\s#[-]/.test(line))
    .map((line) => FIELD.exec(line.trimEnd()));
  if (!block || fields.length === 0 || fields.includes(null)) return undefined;
  const values = new Map(fields.map((field) => [field?.[1] ?? "", field?.[2]?.replace(/^["'[]+|["'\]]+$/g, "")]));
  const keys = [...values.keys()];
  // Lines between two rules of a transcript look like fields, but begin with names.
  if (!keys.some((key) => /^\p{Ll}|^(Title|Date|Created|Tags|Author)\b/u.test(key))) return undefined;

  const dated = keys.filter((key) => readWritten(values.get(key)));
  const key = layoutOf(dated).at ?? dated.find((key) => DATE_KEY.test(key));
  const head = block.replace(/[^\n]/g, "") + file.head.slice(block.length);
  async function* pieces() {
    let isHead = true;
    for await (const piece of file.pieces) {
      yield isHead ? head : piece;
      isHead = false;
    }
  }
  return { file: { ...file, head, pieces: pieces() }, date: key && values.get(key) };
}
