import { z } from "zod";
import { bySession, timed } from "../controllers/memory-t1/rank.js";
import { Selection, selectEvidence } from "../controllers/memory-t1/select.js";
import { type TimedSession, temporalReward } from "../controllers/memory-t1/temporal.js";
import { parse, RecollectError } from "../core/errors.js";
import type { MemoryRecord } from "../core/record.js";
import { readDuration } from "../core/time/durations.js";
import { readDate } from "../core/time/phrases.js";
import { type Clock, FAR_PAST } from "../core/time/resolve.js";
import { clockFrom } from "../nodes/begin.js";
import { accuracy, GoldAnswer } from "./accuracy.js";
import { advantages } from "./advantages.js";
import type { Rollout } from "./rollouts.js";
import type { ScoredRollout } from "./write.js";

const Gold = z.strictObject({
  answer: GoldAnswer,
  /** The ids of the sessions that hold the evidence. */
  sessions: z.array(z.string()),
  /** The time that the question is about, as the resolver reads it: "2025-04-12", "3 to 9 May 2025". */
  window: z.string(),
});
export type MemoryT1Gold = z.input<typeof Gold>;

const Reply = Selection.pick({ sessions: true, answer: true });

/** Equation 5, with the best weights of Appendix C.2. */
const WEIGHTS = { accuracy: 0.6, grounding: 0.2, temporal: 0.2 };
const UNPARSED = -0.5;
/** A session that the model made up is as far from the window as any can be. */
const NOWHERE: TimedSession = { span: { from: FAR_PAST, to: FAR_PAST }, utterances: [] };

function readGold(given: MemoryT1Gold, clock: Clock) {
  const gold = parse(Gold, given, "gold");
  const refuse = (field: string, example: string) =>
    new RecollectError("INVALID_INPUT", `gold, "${field}": cannot be read. Write it like "${example}".`);
  const { type, value } = gold.answer;
  if (type === "date" && !readDate(value, clock)) throw refuse("answer.value", "2025-04-12");
  if (type === "duration" && !readDuration(value)) throw refuse("answer.value", "13 days");
  const window = readDate(gold.window, clock);
  if (!window) throw refuse("window", "3 to 9 May 2025");
  return { ...gold, window };
}

/** Rg: the Jaccard index, scaled to run from −1 to 1. */
function grounding(cited: readonly string[], gold: readonly string[]): number {
  const union = new Set([...cited, ...gold]).size;
  return union === 0 ? 1 : (2 * cited.filter((id) => gold.includes(id)).length) / union - 1;
}

/** What a reply was written for. `records` are the turns of the candidate sessions. */
export interface Episode {
  question: string;
  records: readonly MemoryRecord[];
  now?: Date | string;
  timeZone?: string;
}

/** Memory-T1's reward for one reply: `{ sessions, answer }`, or anything else for one that does not parse. */
export function memoryT1Reward(
  reply: unknown,
  gold: MemoryT1Gold,
  { question, records, ...when }: Episode,
): Pick<ScoredRollout, "reward" | "rewards"> {
  const clock = clockFrom(when);
  const wanted = readGold(gold, clock);
  const { data } = Reply.safeParse(reply);
  if (!data) return { reward: UNPARSED, rewards: {} };
  const cited = [...new Set(data.sessions)];
  const turns = bySession(records);
  const sessions = cited.map((id) => timed(turns.get(id) ?? [], question) ?? NOWHERE);
  const rewards = {
    accuracy: accuracy(data.answer ?? "", wanted.answer, clock) || -1,
    grounding: grounding(cited, wanted.sessions),
    temporal: temporalReward(sessions, wanted.window),
  };
  const reward =
    WEIGHTS.accuracy * rewards.accuracy + WEIGHTS.grounding * rewards.grounding + WEIGHTS.temporal * rewards.temporal;
  return { reward, rewards };
}

/** Scores the model's own last selection, not the answer that code made of it. A reply that needed repair did not parse. */
export function scoreMemoryT1(group: readonly Rollout[], gold: MemoryT1Gold): ScoredRollout[] {
  const scored = group.map((rollout) => {
    const { calls, result, question, now, timeZone } = rollout;
    const selections = calls.filter(({ judgment }) => judgment === selectEvidence.name);
    if (selections.length === 0) {
      const remedy = 'Sample with controller "memory-t1" and no reply cache, on a question that finds some records.';
      throw new RecollectError("INVALID_INPUT", `A rollout holds no ${selectEvidence.name} call to score. ${remedy}`);
    }
    const reply = selections.every(({ output }) => output !== null) ? selections.at(-1)?.output : null;
    return { ...rollout, ...memoryT1Reward(reply, gold, { question, records: result.evidence, now, timeZone }) };
  });
  const gains = advantages(scored.map(({ reward }) => reward));
  return scored.map((rollout, place) => ({ ...rollout, advantage: gains[place] ?? 0 }));
}
