import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { parse, RecollectError } from "../../core/errors.js";
import { compact, toIso } from "../../core/fields.js";
import type { Contents, Conversation } from "./dataset.js";
import { timeIn } from "./fields.js";
import { jsonFiles, readJson } from "./files.js";

const SPEAKERS = { user_agent: "user", ai_agent: "assistant" } as const;
/** The data has days but no times. A day's sessions are set this far apart, and questions are asked at its end. */
const BETWEEN_SESSIONS_MS = 60_000;
const END_OF_DAY_MS = 24 * 3_600_000 - 1_000;

const Day = timeIn("yyyy-MM-dd").transform(Date.parse);

/** The session's type and operation are labels, and are dropped here. */
const Session = z.object({
  session_id: z.int(),
  date: Day,
  conversation: z.array(
    z.object({ speaker: z.enum(["user_agent", "ai_agent"]), message: z.string(), share_memory: z.boolean().nullish() }),
  ),
});

const Total = z.number().transform((total) => Number(total.toFixed(2)));

const Asked = z.object({
  question_id: z.string(),
  question: z.string(),
  question_date: Day,
  memory_evidence: z.looseObject({
    total_amount: Total.optional(),
    total_steps: Total.optional(),
    category_total: Total.optional(),
  }),
  evaluation: z.object({
    evaluation_questions: z.array(z.object({ evaluation_question: z.string(), expected_answer: z.stringbool() })),
  }),
});
const QuestionFile = z.object({ questions: z.record(z.string(), z.array(Asked)) });

/** Every `session_id` in a question's evidence, whose shape varies by question. */
function sessionsNamedIn(evidence: unknown): unknown[] {
  if (typeof evidence !== "object" || evidence === null) return [];
  return Object.entries(evidence).flatMap(([key, value]) => (key === "session_id" ? value : sessionsNamedIn(value)));
}

async function readSessions(folder: string) {
  const sessions: z.infer<typeof Session>[] = [];
  for (const path of await jsonFiles(folder)) sessions.push(parse(Session, await readJson(path), path));
  sessions.sort((a, b) => a.date - b.date || a.session_id - b.session_id);
  return sessions.flatMap(({ session_id, date, conversation }, index) => {
    const earlierThatDay = index - sessions.findIndex((session) => session.date === date);
    const at = toIso(date + earlierThatDay * BETWEEN_SESSIONS_MS);
    const session = `s${session_id}`;
    return conversation.flatMap(({ speaker, message, share_memory }, number) => {
      const turn = { id: `${session}:${number + 1}`, speaker: SPEAKERS[speaker], text: message, at, session };
      return message.trim() ? { turn, session_id, tellsFact: share_memory && speaker === "user_agent" } : [];
    });
  });
}

async function readPersona(folder: string): Promise<Conversation> {
  const id = basename(resolve(folder));
  const path = (await jsonFiles(folder)).find((file) => basename(file).startsWith("evaluation_questions"));
  if (!path) {
    const remedy = "Memora keeps one beside each persona's conversations folder.";
    throw new RecollectError("INVALID_INPUT", `${folder} has no evaluation_questions_*.json file. ${remedy}`);
  }
  const said = await readSessions(join(folder, "conversations"));
  const questions = Object.entries(parse(QuestionFile, await readJson(path), path).questions).flatMap(([type, asked]) =>
    asked.map(({ question_id, question, question_date, memory_evidence, evaluation }) => {
      const total = memory_evidence.total_amount ?? memory_evidence.total_steps ?? memory_evidence.category_total;
      const sessions = new Set(sessionsNamedIn(memory_evidence));
      return compact({
        id: `${id}/${question_id}`,
        type,
        text: question,
        now: toIso(question_date + END_OF_DAY_MS),
        total,
        rubric: evaluation.evaluation_questions.map((check) => ({
          text: check.evaluation_question,
          expected: check.expected_answer,
        })),
        evidence: said.filter((one) => one.tellsFact && sessions.has(one.session_id)).map(({ turn }) => turn.id),
        unanswerable: false,
      });
    }),
  );
  return { id, turns: said.map(({ turn }) => turn), questions };
}

/** Each folder holds one persona's sessions and questions. */
export async function readMemora(folders: string[]): Promise<Contents> {
  return { name: "Memora", conversations: await Promise.all(folders.map(readPersona)) };
}
