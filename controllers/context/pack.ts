/** Chooses what goes into a block of a given size, and how much of each record. */
import { accountAsked } from "../../core/english/account/request.js";
import { isAssistant } from "../../core/english/people.js";
import { wordingOf } from "../../core/english/question.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { isWorkedOut } from "../../core/worked-out.js";
import type { Asked } from "../shared/asked.js";
import { excerpt } from "../shared/prompt-budget.js";
import { revisingSentences } from "../shared/support/later.js";
import { EPISODE } from "../timeline/episodes.js";
import { type Entry, entryOf, introduction, render } from "./render.js";
import type { Revisions } from "./revisions.js";
import type { Statement } from "./standing.js";

/** The best record may fill this share of the block, the second half as much, and so on down to a floor. */
const BEST_SHARE = 0.3;
/** In tokens. People tell facts in asides, which no query's words would find, so their turns are seldom cut. */
const FLOOR = { person: 120, assistant: 50, standing: 60, account: 50, least: 15 };
/** The share of the block that standing statements may take before the relevant records have had their turn. */
const STANDING_SHARE = 0.15;
/** The block counts as full once this many records in a row have not fitted. */
const MISSES = 8;
/** The best records, among which are those that were looked into for revisions. */
const WATCHED = 6;

export interface Findings {
  /** The relevant records, best first. */
  ranked: MemoryRecord[];
  standing: Statement[];
  revisions: Revisions;
}

interface Request extends Asked {
  query: string;
  tokens: number;
}

class Block {
  readonly entries = new Map<string, Entry>();
  text = "";
  /** In tokens. The frame counts from the start. */
  size: number;
  private readonly introduction: string;

  constructor(private readonly clock: Asked["clock"]) {
    this.introduction = introduction(clock);
    this.size = estimateTokens(this.introduction);
  }

  /** Shows a record with this text, in place of any that it had, if the block then stays within `limit`. */
  show(record: MemoryRecord, text: string, limit: number): boolean {
    if (!this.entries.has(record.id) && this.size + estimateTokens(text) > limit) return false;
    const entry = entryOf(record, text, this.clock);
    const others = [...this.entries.values()].filter((other) => other.record.id !== record.id);
    const grown = render([...others, entry], this.introduction);
    const size = estimateTokens(grown);
    if (size > limit) return false;
    this.entries.set(record.id, entry);
    Object.assign(this, { text: grown, size });
    return true;
  }
}

export function pack({ ranked, standing, revisions }: Findings, { query, question, tokens, clock }: Request) {
  const block = new Block(clock);
  const { ofAssistant } = wordingOf(question);
  // A summary needs a little of many turns.
  const isAccount = accountAsked(question) !== undefined;
  const lasting = new Map(standing.map(({ record, places }) => [record.id, places]));
  const shares = new Map(ranked.map(({ id }, place) => [id, (tokens * BEST_SHARE) / (place + 1)]));
  const watched = [...ranked.slice(0, WATCHED), ...standing.map(({ record }) => record)];
  const isRevision = new Set([...revisions.values()].map(({ id }) => id));

  function cut(record: MemoryRecord, size: number): string {
    if (estimateTokens(record.text) <= size) return record.text;
    const mayRevise = isRevision.has(record.id) || revisions.has(record.id);
    const keep = lasting.get(record.id) ?? (mayRevise ? revisingSentences(record, query, watched) : []);
    return excerpt(record.text, query, size, keep);
  }

  function sizeOf({ id, kind, speaker, tags }: MemoryRecord): number {
    if (isWorkedOut({ tags })) return tokens;
    if (isAccount) return kind === EPISODE ? FLOOR.person : FLOOR.account;
    if (!shares.has(id)) return FLOOR.standing;
    return Math.max(isAssistant(speaker) && !ofAssistant ? FLOOR.assistant : FLOOR.person, shares.get(id) ?? 0);
  }

  /** What may have overturned a record goes in before it, so that no block holds the old value alone. */
  function add(record: MemoryRecord, limit: number, size = sizeOf(record)): boolean {
    if (block.entries.has(record.id)) return true;
    const later = revisions.get(record.id);
    if (later && !add(later, limit)) return false;
    if (block.show(record, cut(record, size), limit)) return true;
    // A small block still takes something of its best records.
    const half = (limit - block.size) / 2;
    return block.entries.size < 2 && half >= FLOOR.least && block.show(record, cut(record, half), limit);
  }

  for (const record of ranked.filter(isWorkedOut)) block.show(record, record.text, tokens);
  const reserved = Math.min(tokens, block.size + STANDING_SHARE * tokens);
  for (const { record } of standing) add(record, reserved, FLOOR.standing);
  let misses = 0;
  for (const record of ranked) {
    const shown = block.entries.get(record.id)?.record.text;
    if (shown !== undefined && shown !== record.text) block.show(record, cut(record, sizeOf(record)), tokens);
    misses = add(record, tokens) ? 0 : misses + 1;
    if (misses === MISSES) break;
  }
  for (const { record } of standing) add(record, tokens, FLOOR.standing);

  // Room that is left over goes to the records that were cut.
  for (const record of ranked) {
    const shown = block.entries.get(record.id)?.record.text ?? record.text;
    const half = (tokens - block.size) / 2;
    if (shown === record.text || half < FLOOR.least || block.show(record, record.text, tokens)) continue;
    block.show(record, cut(record, estimateTokens(shown) + half), tokens);
  }
  const order = distinct([...ranked, ...[...block.entries.values()].map(({ record }) => record)]);
  return { text: block.text, records: order.flatMap(({ id }) => block.entries.get(id)?.record ?? []) };
}
