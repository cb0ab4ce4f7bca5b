import { analysePhrase, closingArticle, opensWithArticle } from "../../../core/english/answer-phrase.js";
import { readsAsEnglish } from "../../../core/english/language.js";
import { namesIn } from "../../../core/english/names.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import type { Analysis, Form } from "../../../core/english/question.js";
import { analyseSentence, type SentenceAnalysis } from "../../../core/english/sentence.js";
import { type Sentence, sentences } from "../../../core/english/sentences.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import type { LocalModels } from "../../../models/judgment.js";
import { bestFirst, type Signals, weigh } from "./signals.js";
import type { Support } from "./support.js";
import { SPAN } from "./weights.js";

/** Words of a record that may be the answer, and the sentence that holds them. */
export interface AnswerSpan {
  text: string;
  record: MemoryRecord;
  quote: string;
  /** The analysis of `quote`. */
  said: SentenceAnalysis;
  signals: Signals<keyof typeof SPAN>;
  score: number;
}

/** Characters that the reader sees on each side of a supporting sentence. */
const CONTEXT = 300;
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
  const { located, vague, time, greets } = analysePhrase(text, before);
  const share = (some: string) => topic.filter((term) => terms(some).includes(term)).length / (topic.length || 1);
  return {
    length,
    explains: form === "reason" ? length : 0,
    brief: BRIEF_FORMS.includes(form) ? length : 0,
    numeric: (form === "count" || form === "amount") && holdsNumber(text),
    named,
    located: form === "place" && located,
    pronoun: vague,
    time: form !== "amount" && time,
    covers: share(sentence.text),
    follows: share(words(before).slice(-4).join(" ")),
    greets,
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
      const said = home?.sentence ?? analyseSentence(sentence.text);
      return own.flatMap(({ start, end, score }): AnswerSpan[] => {
        const article = closingArticle(record.text.slice(sentence.start, start));
        const read = record.text.slice(start, end).replace(TRIMMINGS, "");
        if (terms(read).every((term) => asked.has(term)) && !question.choice) return [];
        // The reader leaves out a noun that the question holds, and "a varied" needs its "diet".
        const next = /^ \p{Ll}+/u.exec(record.text.slice(end, sentence.end))?.[0] ?? "";
        const dangles = opensWithArticle(article + read) && terms(next).some((term) => head.includes(term));
        const text = article + read + (dangles ? next : "");
        const signals = {
          ...shapeOf(question, text, sentence, start - article.length),
          asks: said.asks,
          turn: supported - top,
          sentence: home ? Math.max(home.score - supported, -4) : -4,
          reader: score / 10,
          behindInSentence: ((own[0]?.score ?? 0) - score) / 10,
          behindInTurn: ((found[0]?.score ?? 0) - score) / 10,
        };
        return [{ text, record, quote: sentence.text, said, signals, score: weigh(signals, SPAN) }];
      });
    });
  });
  return distinct(bestFirst(spans).map((span) => ({ ...span, id: `${span.record.id} ${span.text}` })));
}
