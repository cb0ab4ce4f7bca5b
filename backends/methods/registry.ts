import type { Store } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import { splitOutside } from "../../core/split-outside.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";

export type OpenMethod = (store: Store, options?: MethodOptions) => MethodMemory;

/** The memory methods by name. Each loads when it is first asked for. */
export const methods = {
  recmem: async () => (await import("./recmem.js")).recmem,
  nemori: async () => (await import("./nemori.js")).nemori,
  memfly: async () => (await import("./memfly.js")).memfly,
  kemem: async () => (await import("./kemem.js")).kemem,
  memoryStack: async () => (await import("./memory-stack.js")).memoryStack,
  conditional: async () => (await import("./conditional.js")).conditional,
  pisa: async () => (await import("./pisa.js")).pisa,
  personaTree: async () => (await import("./persona-tree.js")).personaTree,
  cogeto: async () => (await import("./cogeto.js")).cogeto,
  personalAi: async () => (await import("./personal-ai.js")).personalAi,
  semanticXPath: async () => (await import("./semantic-xpath.js")).semanticXPath,
  flowCabal: async () => (await import("./flow-cabal.js")).flowCabal,
} satisfies Record<string, () => Promise<OpenMethod>>;

export type MethodName = keyof typeof methods;

export const METHOD_NAMES = Object.keys(methods) as MethodName[];

/** A method's name, then any of its options: `pisa`, `pisa:guided`, `nemori:buffer=10:similarity=0.6`. */
export type MethodSpec = MethodName | `${MethodName}:${string}`;

const invalid = (message: string) => new RecollectError("INVALID_INPUT", message);

export const isMethodSpec = (text: string): text is MethodSpec => Object.hasOwn(methods, text.split(":")[0] ?? "");

/** JSON where it is JSON, and otherwise the text itself. */
function readValue(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (/^[^"[{]/.test(text)) return text;
    throw invalid(`${place}: needs a value after "=": a number, true, false, some words or whole JSON.`);
  }
}

/** Whoever opens the method gives these, so that its calls are counted and its warnings heard. */
const NOT_IN_A_SPEC = ["model", "budget", "onWarning"];

/** Reads the form of a spec. The method itself checks the options, when it is opened. */
export function readMethodSpec(spec: string): { name: MethodName; options: Record<string, unknown> } {
  const [name = "", ...settings] = splitOutside(spec, ":").map((part) => part.trim());
  if (!Object.hasOwn(methods, name)) {
    throw invalid(`${JSON.stringify(name)} is not a memory method. Use one of: ${METHOD_NAMES.join(", ")}.`);
  }
  const options = new Map<string, unknown>();
  for (const setting of settings) {
    const [, key, value = "true"] = /^([a-z]\w*)(?:\s*=\s*(.*))?$/is.exec(setting) ?? [];
    if (key === undefined) {
      const remedy = `Write ${name}:OPTION or ${name}:OPTION=VALUE, with double quotes round a value that has a colon.`;
      throw invalid(`${name} options: cannot read ${JSON.stringify(setting)}. ${remedy}`);
    }
    const place = `${name} options, "${key}"`;
    if (options.has(key)) throw invalid(`${place}: is given twice. Give it once.`);
    if (NOT_IN_A_SPEC.includes(key)) throw invalid(`${place}: is the caller's to give, and cannot follow the name.`);
    options.set(key, readValue(value, place));
  }
  return { name: name as MethodName, options: Object.fromEntries(options) };
}

/** Opens the method that a spec names. */
export async function withMethod(spec: string, store: Store, given?: MethodOptions): Promise<MethodMemory> {
  const { name, options } = readMethodSpec(spec);
  const open: OpenMethod = await methods[name]();
  return open(store, { ...options, ...given });
}

/** Rejects a wrong name, option or value, before any work is done or any store is made. */
export async function checkMethodSpec(spec: string): Promise<void> {
  const { inMemory } = await import("../stores/in-memory.js");
  await (await withMethod(spec, inMemory({ embeddings: false }))).close();
}
