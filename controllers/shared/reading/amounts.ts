/** Sums and differences. The reader finds each amount, and code does the arithmetic. */

import { type Arithmetic, asksOfMoney, wordsAround } from "../../../core/english/arithmetic.js";
import { isAssistant } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import { sentences } from "../../../core/english/sentences.js";
import { type Amount, amountIn, canBeMoney, unitOf, valuesIn } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { analyseAsked } from "../asked.js";
import { faultIn, type Stated } from "../support/fault.js";
import { historyOf } from "./change.js";
import { cite, type Finding, type Reading } from "./reading.js";
import { bestFirst } from "./signals.js";
import { survey } from "./survey.js";

const PARTS = "Whether these are all of the amounts.";
/** How far under the best sentence another may be, and still give a part of an open total. */
const MARGIN = 2.5;

type Term = Stated & Amount;

function termOf(stated: Stated | undefined): Term | undefined {
  const start = stated?.quote.indexOf(stated.text) ?? 0;
  // The unit may follow the words that were read.
  const amount = stated && amountIn(stated.text) && amountIn(stated.quote.slice(start));
  return stated && amount && { ...stated, ...amount };
}

/** Miles are no part of a total cost. */
const isOfWantedSort = ({ text }: Analysis, amount: Amount): boolean => !asksOfMoney(text) || canBeMoney(amount);

const written = (value: number, { prefix, unit }: Amount) =>
  `${prefix}${value.toLocaleString("en", { minimumFractionDigits: prefix && value % 1 ? 2 : 0, maximumFractionDigits: 6 })}${unit}`;

/** "£510 (£170 + £340)". Amounts in different units give nothing. */
function worked(parts: readonly Term[], sign: "+" | "−"): Finding | undefined {
  const ordered = sign === "+" ? parts : parts.toSorted((a, b) => b.value - a.value);
  const [first, ...rest] = ordered;
  if (!first || rest.length === 0 || rest.some((part) => unitOf(part) !== unitOf(first))) return undefined;
  const result = rest.reduce((sum, { value }) => sum + (sign === "+" ? value : -value), first.value);
  const working = ordered.map((part) => written(part.value, part)).join(` ${sign} `);
  const answer = `${written(Number(result.toFixed(6)), first)} (${working})`;
  return { answer, citations: cite(ordered), gaps: [], signals: { computed: true } };
}

/** The amounts that people state in a record. */
function amountsIn(record: MemoryRecord, question: Analysis, { records }: Reading) {
  return sentences(record.text).flatMap(({ text: quote }) =>
    valuesIn(quote).flatMap(({ text, sort }) => {
      const term = sort === "number" || sort === "money" ? termOf({ record, quote, text }) : undefined;
      const fault = term && faultIn(question, term, records);
      return term && (!fault || fault === "near thing") ? term : [];
    }),
  );
}

/** The amount that stands beside a thing's own name, in the best record that has both in one clause. */
function amountBeside(question: Analysis, isFree: (term: Term) => boolean, reading: Reading): Term | undefined {
  const spoken = reading.records.filter(
    ({ speaker }) =>
      !isAssistant(speaker) && (question.subjects.length === 0 || question.subjects.includes(speaker ?? "")),
  );
  const beside = spoken.flatMap((record) =>
    amountsIn(record, question, reading).flatMap((term) => {
      const share = shareOf(question.topic, terms(wordsAround(term.quote, term.text)));
      return share >= 0.5 && isFree(term) ? { ...term, score: share + Number(unitOf(term) !== "") } : [];
    }),
  );
  return bestFirst(beside)[0];
}

/** The amount that some words of the question stand for, with the one that it replaced. */
async function amountFor(
  words: string,
  operands: readonly string[],
  whole: Analysis,
  taken: readonly Term[],
  reading: Reading,
) {
  const opening = whole.form === "count" ? "How many" : `How much ${whole.tense === "past" ? "was" : "is"}`;
  const own = analyseAsked({ ...reading.asked, question: `${opening} ${words}?`, history: [] }, reading.records);
  const question = { ...own, sorts: whole.sorts, subjects: own.subjects.length > 0 ? own.subjects : whole.subjects };
  const isFree = (term?: Term) =>
    !!term &&
    isOfWantedSort(whole, term) &&
    !taken.some(({ quote, value }) => quote === term.quote && value === term.value);
  const named = amountBeside(question, isFree, reading);
  // Things that are added up were often told of together: "a Keychron for £170 and a monitor for £340".
  const siblings = taken
    .flatMap((one) => amountsIn(one.record, question, reading).filter((term) => unitOf(term) === unitOf(one)))
    .filter(isFree);
  const read = async () =>
    (await survey(question, reading)).spans
      .filter(({ fault, record }) => !fault && !isAssistant(record.speaker))
      .map(termOf)
      .find(isFree);
  const found = named ?? (siblings.length === 1 ? siblings[0] : await read());
  if (!found) return undefined;
  const history = await historyOf(question, found, [], reading);
  const latest = termOf(history.latest);
  // "Sorry, the rug was 90" corrects the rug's price, and not that of the lamp beside it.
  const speaksOf = (some: string) => shareOf(terms(some), terms(latest?.quote ?? "")) > 0;
  const isOwn = speaksOf(words) || !operands.some(speaksOf);
  return {
    amount: latest && isFree(latest) && isOwn ? latest : found,
    earlier: termOf(history.earlier),
    sure: named !== undefined && history.gaps.length === 0,
  };
}

/** The amounts of one unit in the sentences that speak of a total's topic. */
async function partsOf(question: Analysis, reading: Reading): Promise<Term[]> {
  const { supports, spans, gap } = await survey(question, reading);
  const model = spans
    .flatMap((span) => (span.fault ? [] : (termOf(span) ?? [])))
    .find((term) => isOfWantedSort(question, term));
  const near = supports.filter(({ score }) => score >= (supports[0]?.score ?? 0) - MARGIN);
  const parts = near.flatMap(({ record, sentence: { text: quote } }) =>
    valuesIn(quote).flatMap(({ text, sort }) => {
      const part = sort === "money" || sort === "number" ? termOf({ record, quote, text }) : undefined;
      const fits =
        part && model && unitOf(model) && unitOf(part) === unitOf(model) && record.speaker === model.record.speaker;
      return fits && !faultIn(question, part, reading.records) ? part : [];
    }),
  );
  // An amount that comes up again is the same one.
  return gap
    ? []
    : parts.filter(
        ({ value, quote }, place) =>
          !parts.slice(0, place).some((other) => other.value === value && other.quote !== quote),
      );
}

export async function readArithmetic({ operation, operands }: Arithmetic, question: Analysis, reading: Reading) {
  if (operands.length === 0) {
    const total = worked(await partsOf(question, reading), "+");
    return total && { ...total, gaps: [PARTS], signals: { tally: true } };
  }
  const parts: Term[] = [];
  const doubted: string[] = [];
  // The amounts that are named outright come first, since they show where the others are.
  const isNamed = (words: string) =>
    Number(reading.records.some(({ text }) => shareOf(terms(words), terms(text)) > 0.5));
  for (const words of operands.toSorted((a, b) => isNamed(b) - isNamed(a))) {
    const { amount, earlier, sure } = (await amountFor(words, operands, question, parts, reading)) ?? {};
    if (!amount) return undefined;
    parts.push(amount, ...(operation === "change" && earlier ? [earlier] : []));
    if (!sure) doubted.push(`Whether ${written(amount.value, amount)} is the amount for: ${words}.`);
  }
  const result = worked(parts, operation === "sum" ? "+" : "−");
  return result && { ...result, gaps: doubted, signals: { computed: true, guessed: doubted.length > 0 } };
}
