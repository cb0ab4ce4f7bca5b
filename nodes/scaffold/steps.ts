import { readIn } from "../../controllers/scaffold/context.js";
import { chooseMove, composeParts } from "../../controllers/scaffold/think.js";
import { mergeEvidence } from "../../controllers/shared/evidence.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { distinct, idsOf, withIds } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { checked } from "../check.js";
import { draftReport } from "../compose.js";
import { lookUpLatest, lookUpLinked, searchReport } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { ResearchState } from "./state.js";

/** Records in a search after the first. Few, so that several rounds fit between two folds. */
const FOLLOW_UP_RECORDS = 6;
/** Another round may take a call to choose it and one to fold, and the answer takes one more. */
const CALLS_FOR_A_ROUND = 3;

/** Leaves out only what the prompt still shows, so a folded record can be found again. */
export const search = step<ResearchState>(async ({ query, thought, searched, rounds, evidence }, run) => {
  const first = searched.length === 0;
  const found = first
    ? distinct([...evidence, ...(await lookUpLinked(run, query))])
    : await lookUpLatest(run, query, { exclude: idsOf(readIn(rounds, evidence)), k: FOLLOW_UP_RECORDS });
  const reason = first ? "Search for the question." : `${thought} Search: ${query}`.trim();
  return {
    rounds: [...rounds, { thought: reason, records: idsOf(run.fit(found)) }],
    evidence: mergeEvidence(evidence, found),
    searched: first ? [query] : searched,
    ...searchReport(query, found),
  };
});

export const think = (mostRounds: number) =>
  step<ResearchState>(async (state, run) => {
    const { evidence, rounds, snapshots, searched } = state;
    if (evidence.length === 0) return { stopReason: "exhausted", note: "Memory holds nothing on this." };
    if (run.reasoner === "chat" && (run.meter.left.modelCalls ?? Infinity) < CALLS_FOR_A_ROUND) {
      return { action: "answer", note: "Keeps the last model calls for the answer." };
    }
    const newestFirst = distinct(rounds.toReversed().flatMap((round) => readIn([round], evidence)));
    const shown = run.fit(await run.judge(recordsToRead, { held: evidence, selected: newestFirst }), Infinity);
    const move = await run.judge(chooseMove, { ...asked(state), rounds, snapshots, searched, evidence: shown });

    const query = move.query?.trim() ?? "";
    const stuck = searched.filter((earlier) => earlier === query).length > 1;
    const done = move.action === "answer" || !query || stuck || searched.length >= mostRounds;
    const action = done ? "answer" : snapshots.length > 0 ? move.action : "search";
    return {
      action,
      thought: move.thought,
      relevant: [...new Set([...state.relevant, ...move.relevant.filter((id) => idsOf(evidence).includes(id))])],
      ...(!done && { query, searched: [...searched, query] }),
      note: `${move.thought} Next: ${action}.`.trim(),
      detail: { action, query: done ? null : query, relevant: move.relevant },
    };
  });

/** Answers from the records themselves, with the snapshot only as a lead, so that every quote can be checked. */
export const compose = step<ResearchState>(async (state, run) => {
  const { evidence, relevant, rounds, snapshots, thought } = state;
  const marked = withIds(relevant, evidence);
  const selected = distinct([...marked, ...readIn(rounds.slice(-1), evidence)]);
  const notes = [snapshots.at(-1)?.summary ?? "", thought].filter(Boolean);
  const room = run.room(Infinity) - estimateTokens([state.question, ...notes].join(" "));
  const reading = await run.judge(recordsToRead, {
    held: evidence,
    selected: selected.length > 0 ? selected : evidence,
  });
  const records = run.fit(reading, room);
  const proposal = await run.judge(composeParts, { ...asked(state), records, notes });
  return draftReport(await checked(proposal, asked(state), evidence, run));
});
