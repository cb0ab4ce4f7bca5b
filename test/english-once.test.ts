import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, it } from "vitest";
import { terms } from "../core/terms.js";

/** Folders that must ask core/english/ and core/time/. ingest/ reads file formats, and models/ servers' errors. */
const FOLDERS = ["backends", "controllers", "evals", "graphs", "integrations", "nodes", "training"];

/** Files whose words are not a speaker's. */
const EXEMPT = [
  "backends/stores/lance/faults.ts", // The database's error messages.
  "backends/stores/lance/database.ts",
  "evals/bench/invented-corpus.ts", // Writes filler text, and reads none.
  "evals/metrics.ts", // The words that the benchmark's own F1 ignores.
];

const lettersIn = (source: string) => source.replace(/\\p\{[^}]*\}|\\.|\[[^\]]*\]|\$\{[^}]*\}|\(\?<\w+>/g, " ");
const wordsIn = (source: string) => lettersIn(source).match(/\b(?:[a-z]{2,}|I)\b/gi) ?? [];
const isFunctionWord = (word: string) => terms(word).length === 0;

/** A pattern reads English if it holds a function word, or looks for whole words. Keywords and file names do neither. */
function readsEnglish(pattern: string): boolean {
  const words = wordsIn(pattern);
  return words.some(isFunctionWord) || (words.length > 0 && pattern.includes("\\b"));
}

/** The patterns and word lists in some source code that read English. */
function englishIn(code: string): string[] {
  const found: string[] = [];
  const visit = (node: ts.Node): void => {
    if (isEnglish(node)) found.push(node.getText());
    else ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("source.ts", code, ts.ScriptTarget.Latest, true));
  return found;
}

function isEnglish(node: ts.Node): boolean {
  if (ts.isRegularExpressionLiteral(node)) return readsEnglish(node.text.slice(1, node.text.lastIndexOf("/")));
  if (ts.isArrayLiteralExpression(node)) {
    const words = node.elements.filter(ts.isStringLiteral).filter(({ text }) => /^[a-z]{2,}$/i.test(text));
    const common = words.filter(({ text }) => isFunctionWord(text)).length;
    return common >= 3 && common * 2 > node.elements.length;
  }
  if (!ts.isStringLiteralLike(node) && !ts.isTemplateExpression(node)) return false;
  const text = node.getText();
  if (/\\b|\(\?[:=!<]/.test(text) || /[a-z]\|[a-z]/.test(text)) return readsEnglish(text);
  // A list in one string: terms("say tell") or "say tell".split(" ").
  const isSplit = ts.isPropertyAccessExpression(node.parent) && node.parent.name.text === "split";
  const isStemmed =
    ts.isCallExpression(node.parent) && /^(?:terms|words|among)$/.test(node.parent.expression.getText());
  return isSplit ? wordsIn(text).some(isFunctionWord) : isStemmed && wordsIn(text).length > 1;
}

it.each([
  [String.raw`/\b(?:moved|switched)\b/i.test(text)`, true],
  ["/^(?:he|she) /.test(text)", true],
  ['new RegExp("(?:what|which) " + noun)', true],
  ['new Set(["the", "my", "our"])', true],
  ['terms("say tell mention")', true],
  ['"I me my".split(" ")', true],
  [String.raw`/\.(json|gz)$/.test(path)`, false],
  [String.raw`/\b\p{Ll}+/gu`, false],
  ['z.enum(["when", "between", "ago", "first", "last", "now"])', false],
  ['const prompt = "Say which of the records is the best."', false],
])("tells whether %s reads English", (code, expected) => {
  expect(englishIn(code).length > 0).toBe(expected);
});

it("finds no English word pattern outside core/english/ and core/time/", () => {
  const found = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
      .filter((path) => /(?<!\.test)\.ts$/.test(path) && !EXEMPT.includes(path))
      .flatMap((path) => englishIn(readFileSync(path, "utf8")).map((pattern) => `${path}: ${pattern}`)),
  );
  expect(found).toEqual([]);
});
