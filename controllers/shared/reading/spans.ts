import { analysePhrase, closingArticle, opensWithArticle } from "../../../core/english/answer-phrase.js";
import { readsAsEnglish } from "../../../core/english/language.js";
import { namesIn } from "../../../core/english/names.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import type { Analysis, Form } from "../../../core/english/question.js";
import { analyseSentence, type SentenceAnalysis } from "../../../core/english/sentence.js";
import { type Sentence, sentences } from "../../../core/english/sentences.js";
import { sortOf } from "../../../core/english/values.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Fault, faultIn, isBesideThePoint } from "../support/fault.js";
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
  /** Why the sentence does not bear it out, if it does not. */
  fault?: Fault;
  /** The reader's score for it, above that for giving no answer. */
  margin: number;
  signals: Signals<keyof typeof SPAN>;
  score: number;
}

/** Characters that the reader sees on each side of a supporting sentence. */
const CONTEXT = 300;
/** A turn of fewer characters than this is read after the question that it replies to. */
const SHORT_REPLY = 100;
const TRIMMINGS = /^[\p{Emoji_Presentation}\s]+|[\p{Emoji_Presentation}\s]+$|[.,;]$/gu;
const BRIEF_FORMS: Form[] = ["person", "place", "count", "amount"];

/** The whole sentences around a support. */
function passageOf({ record, sentence }: Support) {
  const near = sentences(record.text).filter(
    ({ start, end }) => start >= sentence.start - CONTEXT && end <= sentence.end + CONTEXT,
  );
  return { near, start: near[0]?.start ?? sentence.start, end: near.at(-1)?.end ?? sentence.end };
}

/** Whether a question wants a name or a number, and these words are none. */
export function isWrongSort({ form, asksName }: Analysis, text: string, sentence: string): boolean {
  const sort = sortOf(text, sentence);
  if (form === "count" || form === "amount") return sort === "name" || (sort === "words" && !holdsNumber(text));
  // In a sentence with no capitals, any word may be a name.
  return (
    (form === "person" || form === "place" || asksName) &&
    sort !== "name" &&
    (sort !== "words" || /\p{Lu}/u.test(sentence))
  );
}

/** Whether these words look like an answer to this question, whatever the reader makes of them. */
function shapeOf(question: Analysis, text: string, sentence: Sentence, start: number): AnswerSpan["signals"] {
  const { form, topic } = question;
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
    wrongSort: isWrongSort(question, text, sentence.text),
    located: form === "place" && located,
    pronoun: vague,
    time: form !== "amount" && time,
    covers: share(sentence.text),
    follows: share(words(before).slice(-4).join(" ")),
    greets,
  };
}

/** The reader's spans in a stretch of a record, best first. `prompt` is the question that the stretch replies to. */
export async function readSpans(
  question: Analysis,
  record: MemoryRecord,
  stretch: Pick<Sentence, "start" | "end">,
  prompt: string,
  models: LocalModels,
) {
  const passage = record.text.slice(stretch.start, stretch.end);
  if (!readsAsEnglish(question.text) || !readsAsEnglish(`${passage} the`)) return [];
  // Somebody's own words say "I", so the question must too, or the reader takes them to be about someone else.
  const own = question.subjects.includes(record.speaker ?? "");
  const opening = prompt && `${prompt.slice(-CONTEXT)} `;
  const [found = []] = (await models.read(own ? question.voiced : question.text, [opening + passage])) ?? [];
  const [asked, head] = [new Set(terms(question.text)), terms(question.head ?? "")];
  return found.flatMap(({ score, margin, ...place }) => {
    const [start = 0, end = 0] = [place.start, place.end].map((at) => at - opening.length + stretch.start);
    const read = record.text.slice(start, end).replace(TRIMMINGS, "");
    if (place.start < opening.length || (terms(read).every((term) => asked.has(term)) && !question.choice)) return [];
    const article = closingArticle(record.text.slice(Math.max(stretch.start, start - "the ".length - 1), start));
    // The reader leaves out a noun that the question holds, and "a varied" needs its "diet".
    const next = /^ \p{Ll}+/u.exec(record.text.slice(end, stretch.end))?.[0] ?? "";
    const dangles = opensWithArticle(article + read) && terms(next).some((term) => head.includes(term));
    return { text: article + read + (dangles ? next : ""), start: start - article.length, end, score, margin };
  });
}

/** Asks the reader about the records behind the best supports. Empty when there is no reader, or no English. */
export async function findSpans(
  question: Analysis,
  supports: readonly Support[],
  turns: number,
  records: readonly MemoryRecord[],
  models: LocalModels,
) {
  const top = supports[0]?.score ?? 0;
  const spans: AnswerSpan[] = [];
  for (const { support } of distinct(supports.map((support) => ({ id: support.record.id, support }))).slice(0, turns)) {
    const { record, prompt, score: supported } = support;
    const { near, ...stretch } = passageOf(support);
    const found = await readSpans(
      question,
      record,
      stretch,
      stretch.start === 0 && stretch.end < SHORT_REPLY ? prompt : "",
      models,
    );
    for (const sentence of near) {
      const own = found.filter(({ start, end }) => start >= sentence.start && end <= sentence.end);
      const home = supports.find((other) => other.record === record && other.sentence.start === sentence.start);
      const said = home?.sentence ?? analyseSentence(sentence.text);
      for (const { text, start, score, margin } of own) {
        const claim = { record, quote: sentence.text, text };
        const fault = faultIn(question, claim, records);
        const signals = {
          ...shapeOf(question, text, sentence, start),
          asks: said.asks,
          anothers: isBesideThePoint(fault),
          fails: fault !== undefined,
          turn: supported - top,
          sentence: home ? Math.max(home.score - supported, -4) : -4,
          reader: score / 10,
          margin: margin / 10,
          behindInSentence: ((own[0]?.score ?? 0) - score) / 10,
          behindInTurn: ((found[0]?.score ?? 0) - score) / 10,
        };
        spans.push({ ...claim, said, fault, margin, signals, score: weigh(signals, SPAN) });
      }
    }
  }
  return distinct(bestFirst(spans).map((span) => ({ ...span, id: `${span.record.id} ${span.text}` })));
}
