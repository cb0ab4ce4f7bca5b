import { isAssistant, isRole } from "../../core/english/people.js";
import { sentences } from "../../core/english/sentences.js";
import { asksAdvice, type Standing, speaksOfFood, standingOf } from "../../core/english/standing.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { matching } from "./relevant.js";

/** A record that says how to reply to its speaker, or what they need or like. */
export interface Statement {
  record: MemoryRecord;
  kind: Standing;
  /** The places of the sentences that say so. */
  places: number[];
  /** The first of them. */
  sentence: string;
}

const KINDS: Standing[] = ["manner", "diet", "need", "instruction", "taste"];
/** The match at which a statement bears on a turn. With the local embedder, unrelated sentences reach about 0.2. */
const BAR = { usual: 0.3, near: 0.24, beside: 0.1 };
/** The most statements of each kind in a block. */
const MOST = 3;

/** Only the user can instruct the assistant. In a chat between named people, an order is meant for one of them. */
export function statementIn(record: MemoryRecord): Statement | undefined {
  const { speaker, text } = record;
  if (isAssistant(speaker)) return undefined;
  const allowed = speaker === undefined || isRole(speaker) ? KINDS : ["diet", "need", "taste"];
  const all = sentences(text).map((sentence) => sentence.text);
  const found = all.map(standingOf);
  const kind = KINDS.find((one) => allowed.includes(one) && found.includes(one));
  const places = found.flatMap((one, place) => (one ? place : []));
  return kind && { record, kind, places, sentence: all[found.indexOf(kind)] ?? text };
}

/**
 * Those that bear on a query: the closest of each kind, or the latest of those that bear on everything. An instruction
 * needs less of a match if it `hasCompany`, since it then cannot spoil an empty block.
 */
export function bearingOn(query: string, statements: readonly Statement[], hasCompany: boolean): Statement[] {
  const { matchOf, hasTopic } = matching(
    query,
    statements.map(({ record }) => record),
  );
  const advice = asksAdvice(query);
  const always = { manner: true, diet: speaksOfFood(query), need: advice, instruction: false, taste: false };
  const bearing = statements
    .map((statement) => ({ ...statement, match: hasTopic ? matchOf(statement.record) : 0 }))
    .filter(({ kind, record, match }) => {
      // Without cosines, a shared word is all that there is to go by.
      if (always[kind] || (record.similarity === undefined && match > 0)) return true;
      if (kind === "instruction" && hasCompany) return match >= BAR.beside;
      return match >= (kind !== "diet" && (advice || kind === "instruction") ? BAR.near : BAR.usual);
    });
  return KINDS.flatMap((kind) =>
    bearing
      .filter((statement) => statement.kind === kind)
      .sort((a, b) => (kind === "manner" ? 0 : b.match - a.match) || chronologically(b.record, a.record))
      .slice(0, MOST),
  );
}
