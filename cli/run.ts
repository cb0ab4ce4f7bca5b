import { messageOf } from "../core/errors.js";
import { type Command, type Context, isUsageError, suggest, UsageError } from "./command.js";
import { columns } from "./text.js";
import { version } from "./version.js";

export type Commands = Record<string, [summary: string, load: () => Promise<{ command: Command }>]>;

function overview(commands: Commands, { out }: Context["terminal"]): string[] {
  return [
    "Answers questions from an agent's long-term memory, with checked citations.",
    "",
    `${out.bold("Usage:")} recollect COMMAND [options]`,
    "",
    ...columns(Object.entries(commands).map(([name, [summary]]) => [name, summary])),
    "",
    `${out.bold("Try:")} recollect ask "What did Ana buy?" --sample`,
    "",
    "recollect COMMAND --help lists a command's options, and recollect --version gives the version.",
  ];
}

async function dispatch(commands: Commands, [name, ...argv]: string[], context: Context): Promise<void> {
  const { terminal } = context;
  if (name === "help" && argv[0]) return dispatch(commands, [argv[0], "--help"], context);
  if (name === undefined || ["help", "--help", "-h"].includes(name))
    return terminal.print(overview(commands, terminal));
  if (name === "--version" || name === "-v") {
    return terminal.print([version()]);
  }
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) {
    const names = Object.keys(commands);
    throw new UsageError(
      `"${name}" is not a command. ${suggest(name, names) ?? `Start with one of: ${names.join(", ")}.`}`,
    );
  }
  const [summary, load] = entry;
  await (await load()).command(argv, { ...context, name, summary });
}

/** Runs one command line, and resolves to its exit code. A failure is one line on standard error. */
export async function run(commands: Commands, argv: string[], context: Context): Promise<number> {
  try {
    await dispatch(commands, argv, context);
    return 0;
  } catch (error) {
    if (!context.signal.aborted) context.terminal.fail(messageOf(error));
    if (process.env.RECOLLECT_DEBUG) console.error(error);
    return isUsageError(error) ? 2 : 1;
  } finally {
    context.terminal.progress();
  }
}
