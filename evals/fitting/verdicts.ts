import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { terms } from "../../core/terms.js";
import type { Question } from "../datasets/dataset.js";
import { tokenF1 } from "../metrics.js";

const Line = z.object({
  question: z.string(),
  reference: z.string(),
  answer: z.string(),
  /** Null until a judge has filled it in. */
  verdict: z.enum(["correct", "incomplete", "wrong"]).nullable(),
});
type Line = z.infer<typeof Line>;
export type Verdict = NonNullable<Line["verdict"]>;

/** Whether some words give a short reference answer, by code alone: its numbers exactly, and most of its words. */
export function gives(answer: string, reference: string): boolean {
  const [lead = ""] = answer.split(" (");
  // A verdict comes before its sentence.
  if (lead.startsWith(`${reference}: `)) return true;
  if (terms(reference).length === 0) return lead === reference;
  const [wanted, said] = [terms(reference), terms(lead)];
  if (
    wanted.some(
      (term) => /\d/.test(term) && !said.some((other) => other.replace(/\D+$/, "") === term.replace(/\D+$/, "")),
    )
  )
    return false;
  const holdsAll = wanted.length > 0 && wanted.every((term) => said.includes(term));
  return tokenF1(lead, reference) >= 0.5 || (holdsAll && said.length <= wanted.length + 4);
}

/** A judge's verdicts, kept in a JSON Lines file. Code's own stands in for any that the file lacks. */
export function verdictsIn(path: string | undefined) {
  const keyOf = ({ question, reference, answer }: Omit<Line, "verdict">) =>
    JSON.stringify([question, reference, answer]);
  const text = path && existsSync(path) ? readFileSync(path, "utf8") : "";
  const lines = text.split("\n").flatMap((line) => (line ? Line.parse(JSON.parse(line)) : []));
  const known = new Map(lines.flatMap((line) => (line.verdict ? [[keyOf(line), line]] : [])));
  return {
    on({ text: question, answer: reference }: Question, answer: string): Verdict {
      if (reference === undefined) return "wrong";
      if (tokenF1(answer, reference) === 1) return "correct";
      const line = known.get(keyOf({ question, reference, answer })) ?? { question, reference, answer, verdict: null };
      known.set(keyOf(line), line);
      return line.verdict ?? (gives(answer, reference) ? "correct" : "wrong");
    },
    /** Adds the answers that have no verdict to the file, for a judge, and gives their number. */
    save(): number {
      const all = [...known.values()];
      if (path) writeFileSync(path, all.map((line) => `${JSON.stringify(line)}\n`).join(""));
      return all.filter(({ verdict }) => !verdict).length;
    },
  };
}
export type Verdicts = ReturnType<typeof verdictsIn>;
