import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { root } from "./support/entries.js";

const PROGRAM = `
import type { ScopedStore, Store } from "./core/backend.js";
declare const inMemory: () => ScopedStore;
declare const ownStore: Store;
declare class OwnStore { ${["add", "write", "search", "scan", "get", "sessions", "forget", "close"].map((name) => `${name}: Store["${name}"]`).join(";")}; scope(name: string): OwnStore }

let memory = inMemory();
export const names: string[] = await memory.scopes();
export const erased: number = await memory.scope("team").forgetScope("ana");
// @ts-expect-error
memory.forgetScope(7);

memory = ownStore;
memory = new OwnStore();
export const open: typeof inMemory = () => ownStore;
`;

it("takes a store of release 0.1 wherever one of ours was, and lists scopes without a cast", () => {
  const file = join(root, "program.ts");
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (join(name) === file ? PROGRAM : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
