import { z } from "zod";
import { profileOf } from "../../core/english/profile.js";
import { pronounsIn } from "../../core/english/pronouns.js";
import { analyse, wordingOf } from "../../core/english/question.js";
import type { Filter } from "../../core/filter.js";
import { novelty } from "../../core/ranking/novelty.js";
import { chronologically, distinct, type MemoryRecord, speakersOf } from "../../core/record.js";
import { judgment, type LocalModels } from "../../models/judgment.js";
import { type Asked, Records } from "./asked.js";
import { EVIDENCE, reorder } from "./evidence.js";
import { GATHER, GATHER_READ } from "./evidence-weights.js";
import { relevance } from "./relevance.js";

/** Records that the wide search asks for, and that the cross-encoder reads. */
const WIDE = 100;
const DEPTH = 28;

/** Whether the answer is a list or a count, whose parts may lie anywhere in the history. */
export const wantsGathering = ({ question }: Asked): boolean => wordingOf(question).scattered;

/** A deep search of what the people asked about have said, where nobody else's turns take up places. */
export function wideSearch({ question, clock }: Asked, held: readonly MemoryRecord[]): { k: number; filter?: Filter } {
  const { subjects } = analyse(question, clock, speakersOf(held));
  return subjects.length > 0 ? { k: WIDE, filter: { speaker: subjects } } : { k: WIDE };
}

/** Falls with a record's place in a list, gently at first. One that is not in it counts as a little past `depth`. */
function standing(list: readonly MemoryRecord[], depth: number) {
  const places = new Map(list.map(({ id }, place) => [id, place]));
  return ({ id }: MemoryRecord) => -Math.log(5 + (places.get(id) ?? 1.2 * Math.max(depth, list.length)));
}

/** From -1 for a text that is all "you" to 1 for one that is all "I". */
function personal(text: string): number {
  const { self, group, listener } = pronounsIn(text);
  return (self + group - listener) / (self + group + listener + 1);
}

/** The records of both searches, with signals that favour those which add something. Best first by `weights`. */
export function gathered(held: readonly MemoryRecord[], found: readonly MemoryRecord[], weights = GATHER) {
  const [first, wide] = [standing(held, EVIDENCE), standing(found, WIDE)];
  const said = distinct([...held, ...found]).sort(chronologically);
  const novelties = novelty(said.map((record) => profileOf(record).terms));
  const candidates = said.map((record, index) => ({
    record,
    signals: {
      first: first(record),
      wide: wide(record),
      novel: novelties[index] ?? 0,
      names: Number(profileOf(record).holds.name),
      personal: personal(record.text),
    },
  }));
  const signals = candidates.map(({ signals }) => signals);
  return reorder(candidates, signals, weights);
}

/** The signals of the first of those, once the cross-encoder has read them. */
export async function readSignals(query: string, candidates: ReturnType<typeof gathered>, models: LocalModels) {
  const records = candidates.map(({ record }) => record);
  const logits = await relevance(query, records, DEPTH, models);
  return candidates.slice(0, logits.length).map(({ signals }, place) => ({ ...signals, logit: logits[place] ?? 0 }));
}

/** Orders records by what each adds to a complete answer. Only the local form has the cross-encoder read them. */
export const gatherEvidence = judgment({
  name: "gather_evidence",
  input: z.object({ query: z.string(), held: Records, found: Records }),
  output: z.object({ ids: z.array(z.string()) }),
  chat: ({ held, found }) => ({ ids: gathered(held, found).map(({ record }) => record.id) }),
  async local({ query, held, found }, models) {
    const candidates = gathered(held, found);
    const signals = await readSignals(query, candidates, models);
    return { ids: reorder(candidates, signals, GATHER_READ).map(({ record }) => record.id) };
  },
});
