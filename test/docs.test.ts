/**
 * Each `ts` block of the manual is a module of its own, in which only `memory` and `model` may be undeclared. The
 * tutorial's blocks are one program, which must print what the comment after each `console.log` says.
 */
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { format } from "node:util";
import ts from "typescript";
import { expect, it, onTestFinished, vi } from "vitest";
import { type ChatCall, chatServer } from "./support/chat-server.js";
import { entries, root } from "./support/entries.js";
import { manual, type Page, readPage } from "./support/markdown.js";

const GIVEN = `
  declare const memory: import("recollect").Store;
  declare const model: import("@langchain/core/language_models/chat_models").BaseChatModel;`;

const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
// Only what the package exports can be imported, as for a user.
const paths = Object.fromEntries(entries.map(({ name, source }) => [name, [source]]));

const TUTORIAL = "docs/tutorial.md";

/** A page's blocks as one, with each line where it stands on the page, so that errors point there. */
function programOf({ blocks }: Page): string {
  return blocks.reduce((program, { line, code }) => {
    const linesSoFar = program.split("\n").length - 1;
    return program + "\n".repeat(line - linesSoFar) + code;
  }, "");
}

const modulesOf = (page: Page) => (page.path === TUTORIAL ? [{ line: 0, code: programOf(page) }] : page.blocks);

/** Checks the blocks alone: `npm run check` covers the source that they import. */
function typeErrors(pages: Page[]): string[] {
  const blocks = pages.flatMap((page) =>
    modulesOf(page).map((block) => ({ ...block, path: page.path, file: join(root, `${page.path}.${block.line}.ts`) })),
  );
  const files = new Map(blocks.map(({ file, code }) => [file, `${code}\nexport {};`]));
  files.set(join(root, "docs/given.d.ts"), GIVEN);
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  const program = ts.createProgram([...files.keys()], { ...options, paths, incremental: false }, host);

  return blocks.flatMap(({ path, line, file }) => {
    const source = program.getSourceFile(file) as ts.SourceFile;
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map((error) => {
      const at = line + 1 + source.getLineAndCharacterOfPosition(error.start ?? 0).line;
      return `${path}:${at}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`;
    });
  });
}

function brokenLinks({ path, links, anchors }: Page): string[] {
  const isBroken = ({ target }: Page["links"][number]) => {
    const [file, anchor] = decodeURI(target).split("#");
    if (!file) return !anchors.includes(anchor ?? "");
    const linked = join(dirname(path), file);
    if (!existsSync(join(root, linked))) return true;
    return anchor !== undefined && file.endsWith(".md") && !readPage(linked).anchors.includes(anchor);
  };
  return links.filter(isBroken).map(({ line, target }) => `${path}:${line}: ${target}`);
}

/** Checked beside the real pages, to show that the checks can fail. */
const faulty = readPage(
  "docs/faulty.md",
  "# Faulty\n[a](#faulty) [b](none.md) [c](cli.md#none)\n```ts\nawait memory.add(7);\n```",
);

it("type-checks the manual's code", () => {
  expect(typeErrors([faulty, ...manual()])).toEqual([expect.stringMatching(/^docs\/faulty.md:4: .*'(7|number)'/)]);
});

it("resolves the manual's links", () => {
  expect(brokenLinks(faulty)).toEqual(["docs/faulty.md:2: none.md", "docs/faulty.md:2: cli.md#none"]);
  expect(manual().flatMap(brokenLinks)).toEqual([]);
});

it("links to every page from another", () => {
  const pages = manual();
  const linked = pages.flatMap(({ path, links }) =>
    links.map(({ target }) => join(dirname(path), target.split("#")[0] ?? "")),
  );
  expect(pages.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

/** The tutorial's chat model. It reads its answer from the recalled block, so it knows nothing itself. */
function agentReply({ request }: ChatCall) {
  const system = JSON.stringify(request.messages.filter(({ role }) => role !== "user"));
  return /<memory>.*I work at ([\w ]+)/.exec(system)?.[1] ?? "Noted.";
}

it("runs the tutorial, which prints what it says", async () => {
  const program = programOf(readPage(TUTORIAL));
  const promised = [...program.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, line]) => line);
  const server = await chatServer(agentReply);
  // Inside the repository, so that its imports resolve. The tutorial makes its store in the working folder.
  const [folder, before] = [mkdtempSync(join(root, "test/.tutorial-")), process.cwd()];
  onTestFinished(async () => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    await server.close();
  });
  writeFileSync(join(folder, "tutorial.mts"), program);
  process.chdir(folder);
  vi.stubEnv("OPENAI_BASE_URL", server.url);
  vi.stubEnv("OPENAI_API_KEY", "test-key");
  const log = vi.spyOn(console, "log").mockImplementation(() => {});

  await import(join(folder, "tutorial.mts"));

  expect(promised).not.toEqual([]);
  expect(log.mock.calls.map((values) => format(...values))).toEqual(promised);
});

it.each(entries)("resolves $name to its source through tsconfig.json", ({ name, source }) => {
  const { resolvedModule } = ts.resolveModuleName(name, join(root, "examples/any.ts"), options, ts.sys);
  expect(resolvedModule?.resolvedFileName).toBe(source);
});
