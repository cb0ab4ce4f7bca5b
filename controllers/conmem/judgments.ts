import { z } from "zod";
import { namesIn } from "../../core/english/names.js";
import { judgment } from "../../models/judgment.js";
import { strayNumbers } from "../../models/numbered.js";
import { outcomeOf, type Scored } from "./attempts.js";
import { type Card, gist, Lesson, RELATIONS, slotsOf } from "./card.js";

const SHOWN = { steps: 12, records: 10, characters: 400 };

const LESSON_FIELDS = `A card holds one lesson, in one or two short sentences a field. It holds no name, date, number or topic from any attempt, so that it serves questions about other people and things.
- task: the kind of question.
- summary: the lesson in one line. For a lesson from a failure, the mistake to avoid, as a phrase that can follow "Avoid:".
- state: the situation that calls for it. plan: what to search for. exec: how to read the records and word the answer. eval: what to check. Null where there is nothing to say.
- triggers: one to four lower-case phrases of one to three words, which questions of this kind contain to the letter.
- onlyIf: if the lesson would mislead unless the question contains one of certain phrases, those phrases. Otherwise empty.`;

/** The first steps and the last, which are where a run chooses its way and its answer. */
const shortened = <Step>(steps: Step[]) =>
  steps.length <= SHOWN.steps ? steps : [...steps.slice(0, SHOWN.steps / 2), ...steps.slice(-SHOWN.steps / 2)];

/** The attempt's names, and its answer's longer numbers, that a lesson repeats. */
function factsIn(lesson: Lesson, { question, result }: Scored): string[] {
  const records = result.evidence.slice(0, SHOWN.records);
  const names = [question, result.text, ...records.map(({ text = "" }) => text)].flatMap(namesIn);
  const facts = [
    ...[...names.map(({ text }) => text), ...records.map(({ speaker = "" }) => speaker)].filter((name) =>
      /^\p{Lu}/u.test(name),
    ),
    ...(result.text.match(/\d{2,}/g) ?? []),
  ];
  const spaced = (text: string) => ` ${text.replace(/[^\p{L}\p{N}]+/gu, " ")} `;
  const written = spaced([gist(lesson), ...slotsOf(lesson)].join(" "));
  const cues = spaced([...lesson.triggers, ...lesson.onlyIf].join(" ").toLowerCase());
  return [...new Set(facts)].filter(
    (fact) => written.includes(spaced(fact)) || cues.includes(spaced(fact.toLowerCase())),
  );
}

export const extractCards = judgment({
  name: "extract_cards",
  input: z.custom<Scored>(),
  output: z.object({ diagnosis: z.string(), cards: z.array(Lesson) }),
  prompt: `An agent tried to answer a question from records of past conversations, and was scored. You see its steps, its best records, its answer and the outcome, but not the right answer. Draw lessons on how to work.

diagnosis: in under 100 words, why it went as it did. Unless it was a success, give the likely cause, the step that erred and the correction.
cards: one, or two if there are two separate lessons, or none if nothing would carry over. After a failure or partial success, eval gives the cause and how to catch it.

${LESSON_FIELDS}`,
  show: ({ question, result, score }) => ({
    question,
    steps: shortened(result.trace).map(({ node, note }) => `${node}: ${note.slice(0, SHOWN.characters)}`),
    records: result.evidence
      .slice(0, SHOWN.records)
      .map(({ speaker, text }) => ({ speaker, text: text?.slice(0, SHOWN.characters) })),
    answer: result.text.slice(0, SHOWN.characters),
    outcome: outcomeOf(score).outcome,
  }),
  check: ({ cards }, attempt) =>
    cards.flatMap((lesson) => factsIn(lesson, attempt)).map((fact) => `A card names "${fact}". Word it generally.`),
});

export const Organisation = z.object({
  merges: z.array(z.object({ cards: z.array(z.int()), into: Lesson })),
  links: z.array(z.object({ from: z.int(), to: z.int(), type: z.enum(RELATIONS), weight: z.number().min(0).max(1) })),
});
export type Organisation = z.infer<typeof Organisation>;

export const organiseCards = judgment({
  name: "organise_cards",
  input: z.custom<Card[]>(Array.isArray),
  output: Organisation,
  prompt: `You keep a deck of numbered strategy cards for an agent that answers questions from records of past conversations.

merges: each group of cards that have one sign and teach one lesson, with the single card that replaces them. A card is in one group at most.
links: between cards that stay apart, only where one of these clearly holds, with your confidence from 0 to 1 as weight:
- "supports": from is worth following whenever to is.
- "satisfies": from is a step that to depends on.
- "constrains": from limits to in certain cases.
- "conflicts": no agent could follow both on one question.

${LESSON_FIELDS}`,
  show: (cards) => ({ cards: cards.map((card, place) => ({ n: place + 1, sign: card.sign, ...Lesson.parse(card) })) }),
  check({ merges, links }, cards) {
    const merged = merges.flatMap((merge) => merge.cards);
    const mixed = merges.filter((merge) => new Set(merge.cards.map((n) => cards[n - 1]?.sign)).size > 1);
    return [
      ...strayNumbers([...merged, ...links.flatMap(({ from, to }) => [from, to])], cards.length, "card"),
      ...(new Set(merged).size < merged.length ? ["A card is in two merges."] : []),
      ...mixed.map((merge) => `Cards ${merge.cards.join(", ")} differ in sign. Link them instead.`),
    ];
  },
});
