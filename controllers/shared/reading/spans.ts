import { closingArticle, opensWithArticle } from "../../../core/english/answer-phrase.js";
import { clausesUpTo } from "../../../core/english/clauses.js";
import { isPlainlyOther } from "../../../core/english/frames.js";
import { readsAsEnglish } from "../../../core/english/language.js";
import { isInThirdPerson } from "../../../core/english/people.js";
import { type Analysis, inThirdPerson } from "../../../core/english/question.js";
import { announcesChange } from "../../../core/english/revision.js";
import { analyseSentence, type SentenceAnalysis } from "../../../core/english/sentence.js";
import { type Sentence, sentences } from "../../../core/english/sentences.js";
import { valuesIn } from "../../../core/english/values.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Fault, faultIn, isBesideThePoint } from "../support/fault.js";
import { lacksFigure, shapeOf } from "./shape.js";
import { bestFirst, type Signals, scaled, weigh } from "./signals.js";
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
/** A turn of fewer characters than this is read after what it replies to. */
const SHORT_REPLY = 100;
/** Spans whose meaning is compared with the question's. */
const COMPARED = 5;
/** The reader's scores for a sentence in which it found nothing, and what a figure loses by not being its choice. */
const UNREAD = { score: -10, margin: -20 };
const PASSED_OVER = 2;
/** The most that a sentence counts as under the best one of its turn. One that was not weighed is this far under. */
const FURTHEST_BEHIND = 4;
/** Across the fit's folds, reading the turns beyond this gave no more right answers. */
const REACH = 3.5;
/** A turn this near the best is always read, since it may say the same thing with another value. */
const NEAR = 2;
/** In characters. */
const LONGEST_EXTENSION = 60;
const TRIMMINGS = /^[\p{Emoji_Presentation}\s]+|[\p{Emoji_Presentation}\s]+$|[.,;]$/gu;

/** The whole sentences around a support. */
function passageOf({ record, sentence }: Support) {
  const near = sentences(record.text).filter(
    ({ start, end }) => start >= sentence.start - CONTEXT && end <= sentence.end + CONTEXT,
  );
  return { near, start: near[0]?.start ?? sentence.start, end: near.at(-1)?.end ?? sentence.end };
}

/** A question must call somebody what their record does, "I" or their name, or the reader takes them for two people. */
function wordedFor({ text, voiced, subjects }: Analysis, passage: string, { speaker = "" }: MemoryRecord): string {
  const isOwn = subjects.includes(speaker);
  if (!isInThirdPerson(passage, speaker)) return isOwn ? voiced : text;
  return isOwn || subjects.length === 0 ? inThirdPerson(text, speaker) : text;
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
  const opening = prompt && `${prompt.slice(-CONTEXT)} `;
  const [found = []] = (await models.read(wordedFor(question, passage, record), [opening + passage])) ?? [];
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

/** The figures in a sentence that are of the wanted sort, and that the reader did not give by themselves. */
function figuresIn({ sorts }: Analysis, sentence: Sentence, read: Awaited<ReturnType<typeof readSpans>>) {
  const figures = sorts.includes("number") ? valuesIn(sentence.text).filter(({ sort }) => sorts.includes(sort)) : [];
  return figures.flatMap(({ text, start }) => {
    if (read.some((span) => span.text === text)) return [];
    const { score, margin } = read.find((span) => span.text.includes(text)) ?? read.at(-1) ?? UNREAD;
    return { text, start: sentence.start + start, score: score - PASSED_OVER, margin: margin - PASSED_OVER };
  });
}

/** The reader's best span in a sentence, run on to the end of its clause. It often stops short of what a person would say. */
function toEndOfClause(sentence: Sentence, read: Awaited<ReturnType<typeof readSpans>>) {
  return read.slice(0, 1).flatMap((best) => {
    const [clause] = clausesUpTo(sentence.text, best.end - 1 - sentence.start);
    const text = sentence.text.slice(best.start - sentence.start, clause?.end).replace(/[\s.!?\]]+$/, "");
    const added = text.length - best.text.length;
    return added > 0 && added <= LONGEST_EXTENSION && !read.some((span) => span.text === text)
      ? { ...best, text, extended: true }
      : [];
  });
}

/** Adds how like each of the best spans is to what is asked for, as "a Skoda" is like "car". */
async function withKinds(question: Analysis, spans: readonly AnswerSpan[], models: LocalModels): Promise<AnswerSpan[]> {
  const best = spans.slice(0, COMPARED);
  const [kind, ...vectors] =
    (best.length > 0 && (await models.embed([question.voiced, ...best.map(({ text }) => text)]))) || [];
  const compared = best.map((span, index) => {
    const vector = vectors[index];
    const signals = { ...span.signals, kind: kind && vector ? dot(kind, vector) : 0 };
    return { ...span, signals, score: weigh(signals, SPAN) };
  });
  return bestFirst([...compared, ...spans.slice(COMPARED)]);
}

/**
 * Whether a turn whose sentence is so far `behind` the best could not rival the spans found already. An unread turn
 * offers no rival, which raises confidence, so fit again after any change to what is read.
 */
function isOutOfReach(behind: number, spans: readonly AnswerSpan[]): boolean {
  // The value that a change replaced is wanted too, however sure the new one is.
  if (behind <= NEAR || spans.some(({ said }) => announcesChange(said.cues))) return false;
  return spans.some(({ fault, score }) => !fault && behind + score / 2 > REACH);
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
    const { record, opening, score: supported } = support;
    if (!question.scattered && isOutOfReach(top - supported, spans)) break;
    const { near, ...stretch } = passageOf(support);
    const found = await readSpans(
      question,
      record,
      stretch,
      stretch.start === 0 && stretch.end < SHORT_REPLY ? opening : "",
      models,
    );
    for (const sentence of near) {
      const own = found.filter(({ start, end }) => start >= sentence.start && end <= sentence.end);
      const home = supports.find((other) => other.record === record && other.sentence.start === sentence.start);
      const said = home?.sentence ?? analyseSentence(sentence.text);
      const further = [...figuresIn(question, sentence, own), ...toEndOfClause(sentence, own)];
      for (const one of [...own, ...further]) {
        const { text, start, score, margin } = one;
        const extended = "extended" in one;
        if (lacksFigure(question, text, sentence.text) && question.form !== "count") continue;
        const claim = { record, quote: sentence.text, text };
        const seen = faultIn(question, claim, records);
        // Code cannot tell a near thing from another word for the same one, and the reader often can.
        const isReworded = seen === "near thing" && margin > 0 && !isPlainlyOther(question.text, sentence.text);
        const fault = isReworded ? undefined : seen;
        const signals = {
          ...shapeOf(question, text, sentence.text, start - sentence.start),
          asks: said.asks,
          anothers: isBesideThePoint(fault),
          reworded: isReworded,
          extended,
          fails: fault !== undefined,
          turn: supported - top,
          sentence: home ? Math.max(home.score - supported, -FURTHEST_BEHIND) : -FURTHEST_BEHIND,
          reader: scaled(score),
          margin: scaled(margin),
          behindInSentence: scaled((own[0]?.score ?? score) - score),
          readerAnswers: margin > 0,
          hearsay: support.signals.hearsay,
          behindInTurn: scaled((found[0]?.score ?? score) - score),
        };
        spans.push({ ...claim, said, fault, margin, signals, score: weigh(signals, SPAN) });
      }
    }
  }
  return withKinds(
    question,
    distinct(bestFirst(spans).map((span) => ({ ...span, id: `${span.record.id} ${span.text}` }))),
    models,
  );
}
