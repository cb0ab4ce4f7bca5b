import { sentences } from "../../core/english/sentences.js";
import { showRecords } from "../shared/asked.js";
import { excerpt } from "../shared/prompt-budget.js";
import { figuresBeyond, figuresIn } from "./audit.js";
import { SUMMARY_TOKENS, verbatimFacts } from "./compress.js";
import { type Context, type Fact, readIn, type Snapshot, workingContext } from "./context.js";

const OPEN_QUESTIONS = 8;

/** All the text within a value. As JSON, a line break would join its "n" to the figure after it. */
export const textOf = (value: unknown): string =>
  typeof value === "object" && value !== null ? Object.values(value).map(textOf).join("\n") : String(value ?? "");

/**
 * Holds a snapshot to its rounds. A fact or a sentence with a figure that they do not give is dropped, and a sentence
 * of theirs with a figure that no fact kept is added as it was written.
 */
export function ground(snapshot: Snapshot, context: Context, question: string) {
  const { rounds, evidence, clock } = context;
  const records = readIn(rounds, evidence);
  const history = textOf([question, workingContext(context)]);
  const invented: string[] = [];
  const borneOut = (text: string, source: string) => {
    const beyond = figuresBeyond(text, source);
    invented.push(...beyond);
    return beyond.length === 0;
  };
  const facts = snapshot.facts.flatMap((fact): Fact[] => {
    const cited = records.filter(({ id }) => fact.sources.includes(id));
    const source = cited.length > 0 ? textOf(showRecords(cited, clock)) : history;
    return borneOut(fact.text, source) ? [{ ...fact, sources: cited.map(({ id }) => id) }] : [];
  });
  const kept = ({ text, sources: [id] }: Fact) => {
    const telling = facts.filter(({ sources }) => id === undefined || sources.includes(id));
    return figuresIn(text).length === 0 || figuresBeyond(text, textOf(telling.map((fact) => fact.text))).length === 0;
  };
  const restored = verbatimFacts(rounds, evidence).filter((fact) => !kept(fact));
  const summary = sentences(snapshot.summary).flatMap(({ text }) => (borneOut(text, history) ? text : []));
  return {
    snapshot: {
      summary: excerpt(summary.join(" "), question, SUMMARY_TOKENS),
      open: snapshot.open.filter((text) => borneOut(text, history)).slice(0, OPEN_QUESTIONS),
      facts: [...facts, ...restored],
    },
    invented: [...new Set(invented)],
    restored: restored.length,
  };
}
