import { z } from "zod";
import { parse, RecollectError } from "../../core/errors.js";
import { compact, Name, Query, readInstant, TimeInput, TimeZone, toIso } from "../../core/fields.js";
import { type CheckedTurn, checkTurns } from "../../core/turn.js";
import type { Contents, Question } from "./dataset.js";
import { Label } from "./fields.js";
import type { Item } from "./files.js";

/** One line of a user's question file. */
export const OwnQuestion = z
  .object({
    question: Query,
    answer: Label.nullish(),
    evidence: z.array(Label, { error: "must be a list of turn ids." }).nullish(),
    unanswerable: z.boolean().nullish(),
    id: Label.nullish(),
    type: Label.pipe(Name).nullish(),
    now: TimeInput.nullish(),
    timeZone: TimeZone.nullish(),
    history: z.array(z.unknown()).nullish(),
  })
  .refine(
    ({ answer, evidence, unanswerable }) => answer?.trim() || evidence?.length || unanswerable,
    'has nothing to score. Give it an "answer", "evidence" (turn ids) or "unanswerable": true.',
  );

const refuse = (place: string, fault: string) => new RecollectError("INVALID_INPUT", `${place}: ${fault}`);

/** A user's history with their questions. A question without `now` is asked at the last turn. */
export function readOwn(name: string, turns: CheckedTurn[], items: Item[], zone?: string): Contents {
  const known = new Set(turns.map(({ id }) => id));
  const last = turns.reduce((latest, { at = "" }) => (at > latest ? at : latest), "") || undefined;
  const used = new Set<string>();
  const questions = items.map(({ value, place }, index): Question => {
    const item = parse(OwnQuestion, value, place);
    const id = item.id ?? `q${index + 1}`;
    if (used.has(id)) throw refuse(place, `the id ${JSON.stringify(id)} is used twice. Give each question its own.`);
    used.add(id);
    const stray = item.evidence?.find((turn) => !known.has(turn));
    if (stray !== undefined) {
      throw refuse(place, `the history has no turn with the id ${JSON.stringify(stray)}. Give its turns "id" fields.`);
    }
    const unanswerable = item.unanswerable ?? false;
    const timeZone = item.timeZone ?? zone;
    const now = item.now && readInstant(item.now, timeZone);
    const history = item.history && checkTurns(item.history).map(({ speaker, text }) => compact({ speaker, text }));
    return compact({
      id,
      type: item.type ?? (unanswerable ? "unanswerable" : "answerable"),
      text: item.question,
      now: now ? toIso(now) : last,
      timeZone,
      history: history ?? undefined,
      answer: unanswerable ? undefined : item.answer?.trim() || undefined,
      evidence: unanswerable ? [] : [...new Set(item.evidence)],
      unanswerable,
    });
  });
  return { name, conversations: [{ id: "history", turns, questions }] };
}
