import { z } from "zod";
import { hasCode, messageOf } from "../core/errors.js";
import { Meter } from "../core/usage.js";
import { judgment, type Reasoner } from "../models/judgment.js";
import type { Check, Question } from "./datasets/dataset.js";
import type { Run, Verdict } from "./results.js";

const Graded = z.object({
  question: z.string(),
  asked_at: z.string().optional(),
  reference: z.string().optional(),
  answer: z.string(),
});

/** Required in the schema, as strict mode wants, yet a judge that gives only `correct` still works. */
const FalseIfMissing = z.preprocess((value) => value ?? false, z.boolean());

/** Strict, because a judge that accepts anything on the right topic passes most vague, wrong answers. */
const gradeAnswer = judgment({
  name: "grade_answer",
  input: Graded,
  output: z.object({ reason: z.string(), correct: z.boolean(), incomplete: FalseIfMissing }),
  prompt: `You grade an answer against a reference answer. Take the reference as true. Give a one-sentence reason, then the grade.

The answer is correct only if all of these hold:
- It states every fact of the reference that the question asks for. For a list, that is every item.
- It is as specific as the reference. Naming the topic, a broader category or a wider period is not enough.
- Names, numbers and dates agree. Another wording, unit or date format for the same thing is fine. A relative time that cannot be tied to the reference's date is not.
- It commits to one answer. Offering alternatives, or saying that it does not know, is incorrect.
- Nothing in it contradicts the reference. Further detail that does not is fine.

Where the reference describes what a good answer would do, the answer is correct only if it does that.
When in doubt, grade it incorrect.

An answer that is not correct is incomplete if it is right as far as it goes: it gives a real part of the reference, such as some items of a list or the month of a day, and offers nothing false as part of the answer.
It is not incomplete if it gives another value, a count that is too low, a list with an item that does not belong, or words that only repeat the question or name its topic.
When in doubt, it is not incomplete.`,
});

const checkRubric = judgment({
  name: "check_rubric",
  input: Graded.extend({ checks: z.array(z.string()) }),
  output: z.object({ reason: z.string(), checks: z.array(z.boolean()), sound: z.boolean() }),
  prompt: `You grade an answer against a list of checks. Go by what the answer itself says. Give a one-sentence reason, then the grades.

Give one true or false for each check, in order. Where a check is a question, true means yes. Where it is a requirement, true means that the answer meets it.
Another wording for the same thing is fine, but names, numbers and dates must agree. Naming the topic is not enough.

Then say whether the answer is sound. It is sound if it gives a real part of what the question asks for, and says nothing that the checks, or the reference if there is one, show to be false or out of date.
An answer that is beside the point is not sound, even if it avoids everything that it should avoid. When in doubt, it is not sound.`,
  check: (output, { checks }) =>
    output.checks.length === checks.length ? [] : [`"checks" must have ${checks.length} entries, one for each check.`],
});

type Input = z.infer<typeof Graded>;

async function byReference(input: Input, judge: Reasoner, meter: Meter): Promise<Verdict> {
  const { reason, correct, incomplete } = await judge.judge(gradeAnswer, input, meter);
  return { reason, correct, incomplete: !correct && Boolean(incomplete) };
}

async function byRubric(input: Input, rubric: Check[], judge: Reasoner, meter: Meter): Promise<Verdict> {
  const asked = { ...input, checks: rubric.map(({ text }) => text) };
  const { reason, checks, sound } = await judge.judge(checkRubric, asked, meter);
  const passed = rubric.map(({ expected }, index) => checks[index] === expected);
  // The judge is not told which checks name what was withdrawn, and may blame an answer for leaving that out.
  const isMixed = rubric.some(({ expected }) => expected) && rubric.some(({ expected }) => !expected);
  const correct = (sound || isMixed) && passed.every(Boolean);
  const saysWithdrawn = rubric.some(({ expected }, index) => !expected && !passed[index]);
  return { reason, correct, incomplete: sound && !correct && !saysWithdrawn, passed };
}

/** Grades a run that gave an answer to a question that has one. The judge is not told which system answered. */
export async function verdictOn(run: Run, question: Question, judge: Reasoner, signal: AbortSignal) {
  const { text, now, answer: reference, aliases = [], rubric } = question;
  if ((reference === undefined && !rubric) || !run.result || run.result.status === "unknown") return undefined;
  const alsoCalled = aliases.length > 0 ? ` (also written: ${aliases.join("; ")})` : "";
  const input = { question: text, asked_at: now, reference: reference?.concat(alsoCalled), answer: run.result.text };
  const meter = new Meter({}, signal);
  try {
    return await (rubric ? byRubric(input, rubric, judge, meter) : byReference(input, judge, meter));
  } catch (error) {
    if (signal.aborted || hasCode(error, "MODEL_AUTH")) throw error;
    return { reason: messageOf(error) };
  }
}
