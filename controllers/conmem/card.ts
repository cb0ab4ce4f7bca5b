import { z } from "zod";
import { sentences } from "../../core/english/sentences.js";
import { terms, words } from "../../core/terms.js";

export const SLOTS = ["state", "plan", "exec", "eval"] as const;
export const RELATIONS = ["supports", "satisfies", "constrains", "conflicts"] as const;

const Slot = z.string().nullable();

/** One lesson, as a model writes it. */
export const Lesson = z.object({
  task: z.string().trim().min(1),
  summary: z.string().trim().min(1),
  state: Slot,
  plan: Slot,
  exec: Slot,
  eval: Slot,
  triggers: z.array(z.string()).min(1),
  onlyIf: z.array(z.string()),
});
export type Lesson = z.infer<typeof Lesson>;

export const Card = Lesson.extend({
  id: z.string(),
  sign: z.enum(["do", "avoid"]),
  /** The ids of the attempts that it was learnt from. */
  sources: z.array(z.string()),
  /** Digests of their questions, on which it is never given. */
  questions: z.array(z.string()),
  /** How clearly its attempts succeeded or failed, from 0 to 1. */
  credibility: z.number(),
  novelty: z.number(),
  /** The last round of learning that taught it. */
  round: z.int(),
  links: z.array(z.object({ type: z.enum(RELATIONS), to: z.string(), weight: z.number() })),
});
export type Card = z.infer<typeof Card>;

const TRIGGERS = 4;
const FIELD = { sentences: 2, characters: 280 };
const PHRASE_CHARACTERS = 60;

function clip(text: string): string {
  const [first, ...rest] = sentences(text).slice(0, FIELD.sentences);
  const whole = [first, ...rest].map((sentence) => sentence?.text ?? "").join(" ");
  const kept = whole.length <= FIELD.characters ? whole : (first?.text ?? "");
  return kept.length <= FIELD.characters ? kept : `${kept.slice(0, FIELD.characters - 1).replace(/\s\S*$/, "")}…`;
}

const phrases = (given: readonly string[]) =>
  [...new Set(given.map((phrase) => words(phrase).join(" ")))]
    .filter((phrase) => phrase && phrase.length <= PHRASE_CHARACTERS)
    .slice(0, TRIGGERS);

/** The different content words of a text. A lone letter or a figure is not one. */
export const substance = (text: string): number =>
  new Set(terms(text).filter((term) => /\p{L}.*\p{L}/u.test(term))).size;

/** A slot that holds a placeholder, such as "-" or "n/a", is empty. */
const slot = (text: string | null) => (text && substance(text) > 0 ? clip(text) : null);

/** However often a lesson is rewritten, it stays this small. */
export const bounded = (lesson: Lesson): Lesson => ({
  task: clip(lesson.task),
  summary: clip(lesson.summary),
  state: slot(lesson.state),
  plan: slot(lesson.plan),
  exec: slot(lesson.exec),
  eval: slot(lesson.eval),
  triggers: phrases(lesson.triggers),
  onlyIf: phrases(lesson.onlyIf),
});

export const slotsOf = (lesson: Lesson): string[] => SLOTS.flatMap((slot) => lesson[slot] ?? []);

/** What a card is found by. */
export const gist = ({ task, triggers, summary }: Lesson): string => `${task} (${triggers.join(", ")}) ${summary}`;
