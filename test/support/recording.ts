/** Records a chat model's replies beside the data that each prompt showed, and plays them back for that data alone. */
import { writeFileSync } from "node:fs";
import { z } from "zod";
import { renderSections } from "../../models/chat/sections.js";
import type { Reasoner } from "../../models/judgment.js";

export interface Exchange {
  judgment: string;
  /** The lines of the prompt's data. The instructions are left out, so rewording them needs no new recording. */
  shown: string[];
  reply: unknown;
}

export const linesShown = (data: unknown): string[] => renderSections(data).split("\n");

/** The same model, which also adds each of its judgments to `exchanges`, in the order of asking. */
export const recorder = (chat: Reasoner, exchanges: Exchange[]): Reasoner => ({
  ...chat,
  async judge(judgment, input, meter) {
    const compact = chat.compact ? judgment.compact?.ask(input) : undefined;
    if (compact && "decided" in compact) return compact.decided;
    const shown = linesShown(compact?.data ?? judgment.show?.(input) ?? input);
    const exchange: Exchange = { judgment: judgment.name, shown, reply: null };
    exchanges.push(exchange);
    const keep = <Reply>(reply: Reply) => {
      exchange.reply = structuredClone(reply);
      return reply;
    };
    if (!compact) return keep(await chat.judge(judgment, input, meter));
    // A compact reply is kept as the model wrote it, before code makes the judgment's output of it.
    const ask = () => ({ ...compact, output: z.preprocess(keep, compact.output) });
    return chat.judge({ ...judgment, compact: { ask } }, input, meter);
  },
});

export const writeRecording = (file: URL, recording: object) =>
  writeFileSync(file, `${JSON.stringify(recording, null, 2)}\n`);

function mismatch(judgment: string, shown: string[], left: readonly Exchange[]): string {
  const shared = (exchange: Exchange) => exchange.shown.filter((line) => shown.includes(line)).length;
  const [closest] = left.filter((one) => one.judgment === judgment).sort((a, b) => shared(b) - shared(a));
  if (!closest) return `${judgment} was asked more often than when it was recorded.`;
  const place = [...shown, undefined].findIndex((line, index) => line !== closest.shown[index]);
  return [
    `${judgment} shows other data than its reply was recorded for, from line ${place + 1}.`,
    `  recorded: ${closest.shown[place] ?? "(nothing)"}`,
    `  now:      ${shown[place] ?? "(nothing)"}`,
  ].join("\n");
}

/**
 * Gives each reply once, to a judgment that shows what it was recorded for. Anything else throws. The product may
 * survive that with a warning, so the test must also call `check` at its end.
 */
export function player(exchanges: readonly Exchange[], command: string) {
  const left = [...exchanges];
  let failure: Error | undefined;
  return {
    play(judgment: string, shown: string[]): unknown {
      const place = left.findIndex((one) => one.judgment === judgment && one.shown.join("\n") === shown.join("\n"));
      if (place >= 0) return structuredClone(left.splice(place, 1)[0]?.reply);
      const remedy = `If the change is meant, record again: RECOLLECT_MODEL=NAME npx tsx ${command}`;
      failure ??= new Error(`${mismatch(judgment, shown, left)}\n${remedy}`);
      throw failure;
    },
    check(): void {
      if (failure) throw failure;
    },
  };
}
