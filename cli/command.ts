import { parseArgs } from "node:util";
import type { Terminal } from "./terminal.js";
import { columns } from "./text.js";

/** The command line itself is wrong. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** By name, since the built `eval` is outside the bundle and has a copy of the class. See scripts/bundle-cli.ts. */
export const isUsageError = (error: unknown): boolean => error instanceof Error && error.name === "UsageError";

export interface Context {
  terminal: Terminal;
  /** Aborted by Ctrl-C, and when the output is closed. */
  signal: AbortSignal;
}

export interface Flag {
  help: string;
  /** What help calls its value. A flag without one is a switch. */
  value?: string;
  choices?: readonly string[];
  /** A choice may be followed by a colon and its options. */
  takesOptions?: true;
  /** May be given several times. */
  multiple?: true;
}
export type Flags = Record<string, Flag>;

type Choice<Given> = Given extends { choices: readonly (infer One)[] } ? One : string;
export type Values<Given extends Flags> = {
  [Name in keyof Given]?: Given[Name] extends { value: string }
    ? Given[Name] extends { multiple: true }
      ? Choice<Given[Name]>[]
      : Choice<Given[Name]>
    : boolean;
};

interface Definition<Given extends Flags> {
  /** What follows the command's name in its usage line. */
  usage: string;
  /** Whether it takes arguments besides its flags. */
  takesArguments?: boolean;
  flags: Given;
  examples?: string[];
  run(input: Context & { flags: Values<Given>; args: string[] }): Promise<void>;
}

export type Command = (argv: string[], context: Context & { name: string; summary: string }) => Promise<void>;

/** "Did you mean …?", for a name that is a slip of the hand away from a known one. */
export function suggest(given: string, known: readonly string[]): string | undefined {
  const letters = (word: string) => [...word.toLowerCase().replace(/[-_]/g, "")];
  function distance(name: string): number {
    const left = letters(name);
    const extra = letters(given).filter((letter) => !left.includes(letter) || !left.splice(left.indexOf(letter), 1));
    return extra.length + left.length;
  }
  const [best] = known.toSorted((a, b) => distance(a) - distance(b));
  return best !== undefined && distance(best) <= Math.min(2, given.length / 3) ? `Did you mean ${best}?` : undefined;
}

export function wholeFlag(flag: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value)) return Number(value);
  throw new UsageError(`--${flag} cannot be "${value}". Give a whole number.`);
}

/** Stricter than `parseArgs`: an empty or repeated value is refused, as it is most often a script's mistake. */
function readFlags(argv: string[], flags: Flags, command: string) {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value }]) => [name, { type: value ? "string" : "boolean" } as const]),
  );
  const { tokens, positionals } = parseArgs({ args: argv, options, strict: false, tokens: true });
  const values: Record<string, boolean | string | string[]> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    if (!flag) {
      const names = Object.keys(flags).map((known) => `--${known}`);
      throw new UsageError(
        `${command} has no ${rawName}. ${suggest(rawName, names) ?? `See recollect ${command} --help.`}`,
      );
    }
    if (!flag.value) {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      values[name] = true;
      continue;
    }
    if (!value?.trim() || (!inlineValue && value.startsWith("--"))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${flag.value}.`);
    }
    if (flag.choices && !flag.choices.includes(flag.takesOptions ? value.replace(/\s*:.*/s, "") : value)) {
      throw new UsageError(`${rawName} cannot be "${value}". Use one of: ${flag.choices.join(", ")}.`);
    }
    if (!flag.multiple && name in values) throw new UsageError(`${rawName} is given twice. Give it once.`);
    values[name] = flag.multiple ? [...((values[name] ?? []) as string[]), value] : value;
  }
  return { values, positionals };
}

/** Makes a command, with its `--help`, from a description. Import heavy modules inside `run`. */
export function defineCommand<const Given extends Flags>(definition: Definition<Given>): Command {
  const { usage, flags, examples = [], takesArguments } = definition;
  return async (argv, { name, summary, ...context }) => {
    const { print, out } = context.terminal;
    const beforeDashes = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
    if (beforeDashes.includes("--help") || beforeDashes.includes("-h")) {
      const rows = Object.entries(flags).map(([flag, { value = "", help, choices }]): [string, string] => [
        `--${flag} ${value}`,
        choices ? `${help}: ${choices.join(", ")}` : help,
      ]);
      const shown = examples.map((example) => `  recollect ${name} ${example}`);
      return print([
        `${summary}.`,
        "",
        `${out.bold("Usage:")} recollect ${name} ${usage}`,
        "",
        ...columns(rows),
        ...(shown.length > 0 ? ["", out.bold("Examples:"), ...shown] : []),
      ]);
    }
    const { values, positionals } = readFlags(argv, flags, name);
    if (!takesArguments && positionals.length > 0) {
      throw new UsageError(`${name} did not expect "${positionals[0]}". Usage: recollect ${name} ${usage}`);
    }
    await definition.run({ ...context, flags: values as Values<Given>, args: positionals });
  };
}
