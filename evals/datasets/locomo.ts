import { z } from "zod";
import { parse } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Contents, Conversation } from "./dataset.js";
import { dayAfter, Label, sessionsIn, timeIn, Utterance, withCaption } from "./fields.js";
import { type Item, parseEach } from "./files.js";

const CATEGORIES = {
  1: "multi-hop",
  2: "temporal",
  3: "open-domain",
  4: "single-hop",
  5: "adversarial",
} as const;

const SessionTime = timeIn("h:mm a 'on' d MMMM, yyyy");

/** Observations and summaries are labels, and are dropped here. */
const Sample = z.object({
  sample_id: z.string(),
  conversation: z.record(z.string(), z.unknown()),
  qa: z.array(
    z.object({
      question: z.string(),
      answer: Label.optional(),
      evidence: z.array(z.string()).default([]),
      category: z.literal([1, 2, 3, 4, 5]),
    }),
  ),
});

/** Some evidence strings pack several ids ("D8:6; D9:17") or are mistyped ("D:11:26", "D30:05"). */
const turnIds = (evidence: string[]) =>
  [...evidence.join(" ").matchAll(/D:?(\d+):(\d+)/g)].map(([, session, turn]) => `D${Number(session)}:${Number(turn)}`);

function toConversation(sample: z.infer<typeof Sample>, index: number, path: string): Conversation {
  const what = `${path}, ${sample.sample_id}`;
  const sessions = sessionsIn(sample.conversation, Utterance.extend({ dia_id: z.string() }), what);
  const turns = sessions.flatMap(({ key, turns }) => {
    const at = parse(SessionTime, sample.conversation[`${key}_date_time`], `${what}, ${key}_date_time`);
    return turns.map((turn) => ({ id: turn.dia_id, speaker: turn.speaker, text: withCaption(turn), at, session: key }));
  });
  const known = new Set(turns.map(({ id }) => id));
  const now = dayAfter(turns);
  const questions = sample.qa.map(({ question, answer, evidence, category }, number) => {
    const unanswerable = category === 5;
    return compact({
      // As in the public audit of the labels, so that its list of errors applies.
      id: `locomo_${index}_qa${number}`,
      type: CATEGORIES[category],
      text: question,
      now,
      answer: unanswerable ? undefined : answer,
      evidence: unanswerable ? [] : [...new Set(turnIds(evidence))].filter((id) => known.has(id)),
      unanswerable,
    });
  });
  return { id: sample.sample_id, turns, questions };
}

export function readLocomo(items: Item[], path: string): Contents {
  return {
    name: "LoCoMo",
    conversations: parseEach(Sample, items).map((sample, index) => toConversation(sample, index, path)),
    groups: [{ name: "categories 1–4", types: [CATEGORIES[1], CATEGORIES[2], CATEGORIES[3], CATEGORIES[4]] }],
  };
}
