import { joinItems, splitItems } from "../../../core/english/answer-phrase.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import { type Analysis, analyse, asList } from "../../../core/english/question.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Asked, searchText } from "../asked.js";
import { calculate } from "../calculation.js";
import { type Draft, noAnswer } from "../draft.js";
import { doubt, isUsable } from "./abstention.js";
import { readComparison, readWhen } from "./calendar.js";
import { about, advances, followChain } from "./chain.js";
import { findChange } from "./change.js";
import { highestOrdinal, occasions, statedCount } from "./count.js";
import { LIST_TURNS, pickItems } from "./list.js";
import { type AnswerSpan, findSpans } from "./spans.js";
import { findSupport, type Support } from "./support.js";

/** Turns that the reader reads for a single answer. */
export const READ_TURNS = 4;

const INFERENCE = "A judgment of what is likely, which needs a chat model. This is the closest that memory comes.";
const SUM = "A total, which needs a chat model. This may be only one of its parts.";
const COUNT = "The number, which nobody has stated. This is the closest that memory comes.";

/** What a question asks for that no words of a record can give. */
function beyondReading({ speculative, total }: Analysis): string[] {
  if (speculative) return [INFERENCE];
  return total ? [SUM] : [];
}

/** What every step of one reading works with. */
interface Reading {
  asked: Asked;
  records: readonly MemoryRecord[];
  models: LocalModels;
}

/** The sentences that answer a question, best first, or else the gap that stands in their way. */
async function supportFor(
  question: Analysis,
  { asked, records, models }: Reading,
): Promise<{ supports: Support[]; gap?: string }> {
  const found = await findSupport(question, records, asked.clock, models);
  const gap = doubt(question, found, records);
  return { gap, supports: gap ? [] : found.filter(isUsable) };
}

const cite = (spans: readonly AnswerSpan[]) => spans.map(({ record, quote }) => ({ id: record.id, quote }));

const quoted = ({ record, sentence }: Support, gaps: string[] = []): Draft => ({
  answer: sentence.text,
  citations: [{ id: record.id, quote: sentence.text }],
  gaps,
});

const answering = (answer: string, spans: readonly AnswerSpan[]): Draft => ({
  answer,
  citations: cite(spans),
  gaps: [],
});
const listed = (items: readonly AnswerSpan[]) => joinItems(items.map(({ text }) => text));

/** Where nobody has stated a number, code counts the occasions or the items. */
async function tally(
  question: Analysis,
  supports: readonly Support[],
  { models }: Reading,
): Promise<Draft | undefined> {
  if (question.counts === "occasions") {
    const citations = occasions(supports).flatMap((support) => quoted(support).citations);
    const answer = ["once", "twice"][citations.length - 1] ?? `${citations.length} times`;
    return { answer, citations, gaps: [] };
  }
  const nth = highestOrdinal(question, supports);
  if (nth && nth.count > 1) return { ...quoted(nth.support), answer: `at least ${nth.count}` };
  if (question.counts === "time") return undefined;
  const which = asList(question);
  const items = await pickItems(which, await findSpans(which, supports, LIST_TURNS, models), models);
  const parts = items.flatMap(({ text }) => splitItems(text));
  // "Three poems" is no one item.
  return items.length > 0 && !parts.some((part) => holdsNumber(part))
    ? answering(`${parts.length}: ${joinItems(parts)}`, items)
    : undefined;
}

/** "I'll write it" answers "Who is writing it?" with no name in it. */
function volunteered(
  { asksActor, pronouns, subjects }: Analysis,
  { record, sentence, signals }: Support,
  span: AnswerSpan | undefined,
) {
  const speaksOfSelf =
    signals.firstPerson && pronouns.self === 0 && !(span?.signals.named && span.quote === sentence.text);
  return asksActor && subjects.length === 0 && speaksOfSelf ? record.speaker : undefined;
}

async function readFact(question: Analysis, reading: Reading): Promise<Draft> {
  const { asked, records, models } = reading;
  const { supports, gap = question.text } = await supportFor(question, reading);
  const [best] = supports;
  if (!best) return noAnswer(gap);
  if (question.form === "yes-no") return quoted(best, beyondReading(question));
  if (question.form === "when") return readWhen(question, supports, reading) ?? quoted(best, ["When that was said."]);

  const lists = question.several && question.form !== "count";
  const spans = await findSpans(question, supports, lists ? LIST_TURNS : READ_TURNS, models);
  const [span] = spans;
  const speaker = volunteered(question, best, span);
  if (speaker) return { ...quoted(best), answer: speaker };
  if (!span) return quoted(best);
  if (question.form === "count" && !statedCount(question, spans)) {
    return (await tally(question, supports, reading)) ?? quoted(best, [COUNT]);
  }
  const change = lists ? undefined : findChange(question, spans);
  const events = change?.map(({ text, record }) => ({ label: text, id: record.id, words: null }));
  const latest = events && calculate({ operation: "now", events }, asked, records);
  if (change && latest) return answering(latest, change);
  const items = lists ? await pickItems(question, spans, models) : [span];
  return { ...answering(listed(items), items), gaps: beyondReading(question) };
}

/** The local reasoner's answer: a date, a span or a sentence of the records, and never invented prose. */
export async function readAnswer(asked: Asked, records: readonly MemoryRecord[], models: LocalModels): Promise<Draft> {
  const reading = { asked, records, models };
  const speakers = speakersOf(records);
  const question = analyse(asked.question, asked.clock, speakers, searchText(asked.question, asked.history));
  const comparison = await readComparison(
    question,
    reading,
    async (part) => (await supportFor(part, reading)).supports,
  );
  if (comparison) return comparison;

  const chain = await followChain(asked, records, models);
  const hop = chain.at(-1);
  if (!hop) return readFact(question, reading);
  const atEnd = await readFact(analyse(hop.question, asked.clock, speakers), {
    ...reading,
    records: about(hop, records),
  });
  if (advances(atEnd, chain))
    return { ...atEnd, citations: [...atEnd.citations, ...chain.map(({ citation }) => citation)] };
  // The hop may be a false one, so the question is also read as it stands. The gap sends a controller after the name.
  const plain = await readFact(question, reading);
  return plain.answer === null || plain.answer.includes(hop.name)
    ? noAnswer(hop.question)
    : { ...plain, gaps: [hop.question] };
}
