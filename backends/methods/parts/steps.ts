/**
 * A later link of a chain shares few words with the question, so its own cosine ranks it too low. It is ranked instead by
 * the chance that a walk from the question gets to it: the product of its steps' chances.
 */
import type { MemoryRecord } from "../../../core/record.js";
import { inTurn } from "./guided.js";
import type { Scored } from "./match.js";
import type { Search } from "./search.js";

/** Tuned on half of FactConsolidation's chains, and on LoCoMo so that ordinary questions lose nothing. */
export const WALK = {
  /** A step whose cosine with the query is higher by this much is e times as likely. */
  temperature: 0.1,
  /** Stopping is as likely as a step with this cosine. */
  stop: 0.15,
  /** Added to the cosine of a step to a fact that is about the entity, and does not only mention it. */
  about: 0.25,
  /** Where a search gives the first step, its chance goes with its match to this power. */
  sharpness: 2,
  /** Records that are at least this likely lead the results. */
  likely: 0.05,
  /** Their share of the places. */
  share: 0.6,
};

/** The chance of each of the steps that are open at one place: a softmax over their appeal, and that of stopping. */
export function chancesOf(appeals: readonly number[]): number[] {
  const odds = appeals.map((appeal) => Math.exp((appeal - WALK.stop) / WALK.temperature));
  const total = odds.reduce((sum, one) => sum + one, 1);
  return odds.map((one) => one / total);
}

/** The records that a walk is likely to get to, with turns between them, and then the others. Each is scored by its chance. */
export async function leadWithLikely(search: Search, records: readonly Scored[], reached?: readonly MemoryRecord[]) {
  const likely = records.filter(({ score }) => score >= WALK.likely);
  return inTurn(await search.lead(likely, { share: WALK.share, trusted: true, reached }), records);
}
