import { readsAsEnglish } from "../../core/english/language.js";
import { lastQuestion } from "../../core/english/sentences.js";
import { type MemoryRecord, perRecord } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import type { LocalModels } from "../../models/judgment.js";
import { excerpt } from "./prompt-budget.js";

/** In tokens. Time goes by length, so fewer long records are read than short ones. */
const SIZE = { usual: 60, longest: 120, prompt: 40 };

/** By query, which spares a later step from having a record read again. */
const logitsOf = perRecord(() => new Map<string, number>());

/** A record as the cross-encoder reads it: after the question that it replies to, if that was found too. */
function passageOf(record: MemoryRecord, query: string, found: readonly MemoryRecord[]): string {
  const { session, sequence = Number.NaN, speaker, text } = record;
  const before = found.find((other) => other.session === session && other.sequence === sequence - 1);
  const prompt = lastQuestion(before?.text ?? "");
  const parts = [prompt && excerpt(prompt, query, SIZE.prompt), speaker && `${speaker}:`];
  return [...parts.filter(Boolean), excerpt(text, query, SIZE.longest)].join(" ");
}

/** The cross-encoder's logits for the first `depth` records at most. There are none if it cannot judge them. */
export async function relevance(
  query: string,
  records: readonly MemoryRecord[],
  depth: number,
  models: LocalModels,
): Promise<number[]> {
  const read: { record: MemoryRecord; passage: string }[] = [];
  let room = depth * SIZE.usual;
  for (const record of records.slice(0, depth)) {
    if (room <= 0) break;
    const passage = passageOf(record, query, records);
    room -= estimateTokens(passage);
    read.push({ record, passage });
  }
  if (!readsAsEnglish([query, ...read.map(({ passage }) => passage)].join(" "))) return [];
  const unread = read.filter(({ record }) => !logitsOf(record).has(query));
  const passages = unread.map(({ passage }) => passage);
  const logits = await models.rerank(query, passages);
  if (!logits) return [];
  for (const [index, { record }] of unread.entries()) logitsOf(record).set(query, logits[index] ?? 0);
  return read.map(({ record }) => logitsOf(record).get(query) ?? 0);
}
