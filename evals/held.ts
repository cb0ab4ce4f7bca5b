import { sentences } from "../core/english/sentences.js";
import { terms } from "../core/terms.js";
import type { Question } from "./datasets/dataset.js";
import { mean } from "./metrics.js";

/** No data set marks it, so it is the sentence with most of the gold answer's words, and then of the question's. */
function answeringSentence(turn: string, { text, answer = "" }: Pick<Question, "text" | "answer">): string {
  const asked = new Set(terms(text));
  const wanted = new Set(terms(answer).filter((term) => !asked.has(term)));
  const rated = sentences(turn).map((sentence) => {
    const own = [...new Set(terms(sentence.text))];
    const among = (set: Set<string>) => own.filter((term) => set.has(term)).length;
    return { sentence: sentence.text, answers: among(wanted), asks: among(asked) };
  });
  return rated.sort((a, b) => b.answers - a.answers || b.asks - a.asks)[0]?.sentence ?? turn;
}

/**
 * The shares of a question's gold turns that a block holds whole, and whose answering sentence it holds. A record in
 * `shown` has a `text` if it was cut.
 */
export function goldHeld(
  shown: readonly { id: string; text?: string }[],
  question: Question,
  turns: readonly { id: string; text: string }[],
) {
  const held = question.evidence.map((id) => {
    const whole = turns.find((turn) => turn.id === id)?.text ?? "";
    const record = shown.find((one) => one.id === id);
    const text = record && (record.text ?? whole);
    return { whole: text === whole, sentence: text?.includes(answeringSentence(whole, question)) ?? false };
  });
  return {
    heldWhole: mean(held.map(({ whole }) => Number(whole))),
    heldSentence: mean(held.map(({ sentence }) => Number(sentence))),
  };
}
