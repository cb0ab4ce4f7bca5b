import { z } from "zod";
import { compact } from "../../core/fields.js";
import type { Contents, Conversation } from "./dataset.js";
import { Label, timeIn } from "./fields.js";
import { type Item, parseEach } from "./files.js";

const Time = z
  .string()
  .overwrite((text) => text.replace(/ \(\w+\)/, ""))
  .pipe(timeIn("yyyy/MM/dd HH:mm"));

/** Session ids are dropped here: those of the gold sessions start with "answer_". */
const Instance = z
  .object({
    question_id: z.string(),
    question_type: z.string(),
    question: z.string(),
    question_date: Time,
    answer: Label,
    haystack_dates: z.array(Time),
    haystack_sessions: z.array(
      z.array(z.object({ role: z.string(), content: z.string(), has_answer: z.boolean().nullish() })),
    ),
  })
  .refine((item) => item.haystack_dates.length === item.haystack_sessions.length, "needs one date for each session.");

function toConversation(item: z.infer<typeof Instance>): Conversation {
  // Numbered in time order, so that neither an id nor a place in the file gives a gold session away.
  const said = item.haystack_dates
    .map((at, index) => ({ at, messages: item.haystack_sessions[index] ?? [] }))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at))
    .flatMap(({ at, messages }, index) =>
      messages.map(({ role, content, has_answer }, number) => ({
        turn: { id: `s${index + 1}:${number + 1}`, speaker: role, text: content, at, session: `s${index + 1}` },
        gold: has_answer,
      })),
    )
    .filter(({ turn }) => turn.text.trim());
  const unanswerable = item.question_id.endsWith("_abs");
  const question = compact({
    id: item.question_id,
    type: item.question_type,
    text: item.question,
    now: item.question_date,
    answer: unanswerable ? undefined : item.answer,
    evidence: unanswerable ? [] : said.filter(({ gold }) => gold).map(({ turn }) => turn.id),
    unanswerable,
  });
  return { id: item.question_id, turns: said.map(({ turn }) => turn), questions: [question] };
}

export function readLongMemEval(items: Item[]): Contents {
  return { name: "LongMemEval", conversations: parseEach(Instance, items).map(toConversation) };
}
