import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./entries.js";

const FENCE = /^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2 *$/gm;

const lineAt = (text: string, index: number) => text.slice(0, index).split("\n").length;

/** GitHub's anchors: a repeated heading gets a number. */
function anchorsOf(prose: string): string[] {
  const slugs = [...prose.matchAll(/^#+ +(.*)$/gm)].map(([, heading = ""]) =>
    heading
      .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

export function readPage(path: string, text = readFileSync(join(root, path), "utf8")) {
  const prose = text.replace(FENCE, (block) => block.replace(/[^\n]/g, ""));
  const unquoted = prose.replace(/`[^`\n]*`/g, "");
  return {
    path,
    anchors: anchorsOf(prose),
    /** `line` is that of the opening fence. */
    blocks: [...text.matchAll(FENCE)]
      .filter(([, , , language]) => language === "ts" || language === "typescript")
      .map((match) => ({ line: lineAt(text, match.index), code: match[4] ?? "" })),
    links: [...unquoted.matchAll(/(?:\]\(|^\[[^\]^]+\]: +|\b(?:src|href)=")([^)\s"]+)/gm)]
      .map((match) => ({ line: lineAt(unquoted, match.index), target: match[1] ?? "" }))
      .filter(({ target }) => !/^[a-z][a-z+.-]*:/i.test(target)),
  };
}
export type Page = ReturnType<typeof readPage>;

export const manual = (): Page[] =>
  [
    "README.md",
    "CONTRIBUTING.md",
    ...readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" }).map((name) => `docs/${name}`),
  ]
    .filter((path) => path.endsWith(".md") && existsSync(join(root, path)))
    .map((path) => readPage(path));
