import type { Occasion } from "../../controllers/context/query.js";
import { relevantTo } from "../../controllers/context/relevant.js";
import { type Revisions, revisionsOf } from "../../controllers/context/revisions.js";
import { bearingOn, type Statement, statementIn } from "../../controllers/context/standing.js";
import { repeatsLast } from "../../controllers/shared/repeats.js";
import { asksOnlyForFact, STANDING_WORDS } from "../../core/english/standing.js";
import { distinct, idsOf, type MemoryRecord, speakersOf } from "../../core/record.js";
import { withLater } from "../later.js";
import type { Run } from "../runtime/run.js";

/** Records that each search by such words asks for. */
const CANDIDATES = 30;
const LATER_PLACES = 4;

/**
 * The standing instructions and preferences that bear on a turn. They seldom share its words, so they are sought by
 * their own, and then compared with it by meaning. `searched` is what the turn's own search returned.
 */
export async function findStanding(run: Run, turn: Occasion, searched: readonly MemoryRecord[]): Promise<Statement[]> {
  const { instructions, preferences } = STANDING_WORDS;
  const wantsFact = asksOnlyForFact(turn.question, speakersOf(searched));
  const search = { k: CANDIDATES, mode: "lexical", filter: { not: { speaker: "assistant" } }, once: true } as const;
  const lists = (wantsFact ? [instructions] : [instructions, preferences]).map((words) =>
    run.memory.search(words, search),
  );
  // A backend that ignores the mode gives cosines with those words, which say nothing of the turn.
  const byWords = (await Promise.all(lists)).flat().map(({ similarity: _, score: __, ...record }) => record);
  const statements = repeatsLast(distinct([...searched, ...byWords]))
    .filter((record) => !turn.isKnown(record))
    .flatMap((record) => statementIn(record) ?? [])
    .filter(({ kind }) => !wantsFact || kind === "manner" || kind === "instruction");

  const ids = idsOf(statements.map(({ record }) => record).filter((record) => !searched.includes(record)));
  const compared =
    ids.length > 0
      ? await run.memory.search(turn.query, { k: ids.length, mode: "semantic", filter: { ids }, once: true })
      : [];
  const measured = statements.map((one) => ({
    ...one,
    record: compared.find(({ id }) => id === one.record.id) ?? one.record,
  }));
  return bearingOn(turn.query, measured, relevantTo(turn.query, searched).length > 0);
}

/** What may have ended or replaced each statement. */
export async function revisionsOfStanding(
  run: Run,
  turn: Occasion,
  statements: readonly Statement[],
): Promise<Revisions> {
  const lists = statements.map(async ({ record, sentence }) => {
    const candidates = await withLater(run, sentence, [record], LATER_PLACES);
    return [...revisionsOf(sentence, candidates, (later) => !turn.isKnown(later))].filter(([id]) => id === record.id);
  });
  return new Map((await Promise.all(lists)).flat());
}
