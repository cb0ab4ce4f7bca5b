import { type Sentence, sentences } from "../../../core/english/sentences.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import type { LocalModels } from "../../../models/judgment.js";
import type { Analysis, Form } from "./question.js";
import { bestFirst, type Signals, weigh } from "./signals.js";
import type { Support } from "./support.js";
import { SPAN } from "./weights.js";
import { NUMBER, namesIn, readsAsEnglish } from "./words.js";

/** Words of a record that may be the answer, and the sentence that holds them. */
export interface AnswerSpan {
  text: string;
  record: MemoryRecord;
  quote: string;
  signals: Signals<keyof typeof SPAN>;
  score: number;
}

/** Characters that the reader sees on each side of a supporting sentence. */
const CONTEXT = 300;
const GREETING = /^(?:hey|hi|hello|thanks|thank you|bye|talk to you|see you|check)\b/i;
const TRIMMINGS = /^[\p{Emoji_Presentation}\s]+|[\p{Emoji_Presentation}\s]+$|[.,;]$/gu;
const BRIEF_FORMS: Form[] = ["person", "place", "count", "amount"];

/** The whole sentences around a support. */
function passageOf({ record, sentence }: Support) {
  const near = sentences(record.text).filter(
    ({ start, end }) => start >= sentence.start - CONTEXT && end <= sentence.end + CONTEXT,
  );
  const offset = near[0]?.start ?? sentence.start;
  return { near, offset, text: record.text.slice(offset, near.at(-1)?.end) };
}

/** Whether these words look like an answer to this question, whatever the reader makes of them. */
function shapeOf({ form, topic }: Analysis, text: string, sentence: Sentence, start: number): AnswerSpan["signals"] {
  const length = Math.log(1 + terms(text).length);
  const named = namesIn(sentence.text).some((name) => text.includes(name.text));
  const before = sentence.text.slice(0, start - sentence.start);
  const share = (some: string) => topic.filter((term) => terms(some).includes(term)).length / (topic.length || 1);
  return {
    length,
    explains: form === "reason" ? length : 0,
    brief: BRIEF_FORMS.includes(form) ? length : 0,
    numeric: (form === "count" || form === "amount") && NUMBER.test(text),
    named,
    located:
      form === "place" && /\b(?:in|at|to|on|from|near|under|by) (?:\w+ )?$/i.test(`${before}${text.split(" ")[0]} `),
    pronoun: /\b(?:it|this|that|you|your|they|them)\b/i.test(text),
    time: form !== "amount" && /\b(?:yesterday|today|last|next|ago|recently|lately|weekend|\w+days?)\b/i.test(text),
    asks: sentence.text.endsWith("?"),
    covers: share(sentence.text),
    follows: share(words(before).slice(-4).join(" ")),
    greets: GREETING.test(`${before}${text}`) && before.length < 12,
  };
}

/** Asks the reader about the records behind the best supports. Empty when there is no reader, or no English. */
export async function findSpans(question: Analysis, supports: readonly Support[], turns: number, models: LocalModels) {
  const best = distinct(supports.map((support) => ({ id: support.record.id, support }))).slice(0, turns);
  const passages = best.map(({ support }) => ({ support, ...passageOf(support) }));
  if (!readsAsEnglish(question.text) || !readsAsEnglish(`${passages[0]?.text} the`)) return [];
  const readings = await models.read(
    question.text,
    passages.map(({ text }) => text),
  );
  const asked = new Set(terms(question.text));
  const head = terms(question.head ?? "");
  const top = supports[0]?.score ?? 0;

  const spans = passages.flatMap(({ support: { record, score: supported }, offset, near }, index) => {
    const found = (readings?.[index] ?? []).map(({ start, end, score }) => ({
      start: start + offset,
      end: end + offset,
      score,
    }));
    return near.flatMap((sentence) => {
      const own = found.filter(({ start, end }) => start >= sentence.start && end <= sentence.end);
      const home = supports.find((other) => other.record === record && other.sentence.start === sentence.start);
      return own.flatMap(({ start, end, score }): AnswerSpan[] => {
        const article = /\b(?:an?|the) $/i.exec(record.text.slice(sentence.start, start))?.[0] ?? "";
        const read = record.text.slice(start, end).replace(TRIMMINGS, "");
        if (terms(read).every((term) => asked.has(term)) && !/ or /.test(question.text)) return [];
        // The reader leaves out a noun that the question holds, and "a varied" needs its "diet".
        const next = /^ \p{Ll}+/u.exec(record.text.slice(end, sentence.end))?.[0] ?? "";
        const dangles = /^(?:an?|the) /i.test(article + read) && terms(next).some((term) => head.includes(term));
        const text = article + read + (dangles ? next : "");
        const signals = {
          ...shapeOf(question, text, sentence, start - article.length),
          turn: supported - top,
          sentence: home ? Math.max(home.score - supported, -4) : -4,
          reader: score / 10,
          behindInSentence: ((own[0]?.score ?? 0) - score) / 10,
          behindInTurn: ((found[0]?.score ?? 0) - score) / 10,
        };
        return [{ text, record, quote: sentence.text, signals, score: weigh(signals, SPAN) }];
      });
    });
  });
  return distinct(bestFirst(spans).map((span) => ({ ...span, id: `${span.record.id} ${span.text}` })));
}
