import { arithmeticIn } from "../../../core/english/arithmetic.js";
import { comparedThings } from "../../../core/english/compared-things.js";
import { listTitles } from "../../../core/english/lists.js";
import { isAssistant } from "../../../core/english/people.js";
import { type Analysis, wordingOf } from "../../../core/english/question.js";
import { sentences } from "../../../core/english/sentences.js";
import { asksOwnName, ownNameIn } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { chronologically, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { isWorkedOut } from "../../../core/worked-out.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Asked, analyseAsked } from "../asked.js";
import { type Draft, noAnswer } from "../draft.js";
import { shortened } from "../prompt-budget.js";
import { faultIn } from "../support/fault.js";
import { readArithmetic } from "./amounts.js";
import { readComparison } from "./calendar.js";
import { type Chained, readThroughChain } from "./chain.js";
import { readComparedThings } from "./compare.js";
import { rated } from "./confidence.js";
import { cite, type Finding, quoted, type Reading } from "./reading.js";

/** In tokens. Of a pasted book or table, only the sentences that bear on the question are read. */
const LONGEST_RECORD = 4_000;

/** People give their own name in a few set ways, and every other name in memory is somebody else's. */
function readOwnName(question: Analysis, { records }: Reading): Finding {
  const introductions = records.toSorted(chronologically).flatMap((record) =>
    sentences(record.text).flatMap(({ text: quote, start }) => {
      const before = records.find(
        ({ session, sequence = Number.NaN }) => session === record.session && sequence + 1 === record.sequence,
      );
      const { name, explicit } = ownNameIn(quote, start === 0 ? before?.text : undefined) ?? {};
      const claim = { record, quote, text: name };
      return name && !isAssistant(record.speaker) && !faultIn(question, claim, records)
        ? { ...claim, name, explicit }
        : [];
    }),
  );
  const latest = introductions.findLast(({ explicit }) => explicit) ?? introductions[0];
  if (!latest) return noAnswer(question.text);
  // "I'm Ana" has the form of "I'm Irish", and in a chat between several people, any of them may be asking.
  const guessed = !latest.explicit || new Set(introductions.map(({ record }) => record.speaker)).size > 1;
  return { answer: latest.name, citations: cite([latest]), gaps: [], signals: { computed: true, guessed } };
}

/** The steps of one reading embed the question and the best spans again and again. */
function embeddingOnce(models: LocalModels): LocalModels {
  const vectors = new Map<string, Float32Array | undefined>();
  async function embed(texts: readonly string[]) {
    const fresh = [...new Set(texts)].filter((text) => !vectors.has(text));
    const found = await models.embed(fresh);
    if (!found) return undefined;
    for (const [place, text] of fresh.entries()) vectors.set(text, found[place]);
    const all = texts.flatMap((text) => vectors.get(text) ?? []);
    return all.length === texts.length ? all : undefined;
  }
  return { ...models, embed };
}

/** The answer with its signs, before they are weighed. */
export async function findAnswer(given: Reading): Promise<Chained> {
  const reading = { ...given, models: embeddingOnce(given.models) };
  const question = analyseAsked(reading.asked, reading.records);
  if (asksOwnName(question.text)) return readOwnName(question, reading);
  const arithmetic = arithmeticIn(question.text);
  const compared = comparedThings(question.text);
  return (
    (await readComparison(question, reading)) ??
    (compared && (await readComparedThings(compared, reading))) ??
    (arithmetic && (await readArithmetic(arithmetic, question, reading))) ??
    readThroughChain(question, reading)
  );
}

const WORKED_FOR = "Whether this is what was asked for. Memory worked it out from its records.";

/** A figure is only worked out for a question that asks for one. A state answers one that names it and wants its entries. */
function answersWhole({ kind, text }: MemoryRecord, asked: Asked, records: readonly MemoryRecord[]): boolean {
  if (kind === "aggregate") return true;
  const { form, several, scattered, tense, topic } = analyseAsked(asked, records);
  const [heading = ""] = text.split("\n");
  const isNamed = shareOf([...topic, ...terms(listTitles(asked.question))], terms(heading)) > 0;
  return isNamed && form === "thing" && tense === "present" && (several || scattered);
}

const SUPERSEDED = "Whether this held at the time asked about. A later record changed or corrected it.";

function looksBack({ question }: Asked): boolean {
  const { tense, value } = wordingOf(question);
  return tense === "past" || tense === "perfect" || value === "earlier";
}

/** The local reasoner's answer: a date, a span or a sentence of the records, and never invented prose. */
export async function readAnswer(asked: Asked, given: readonly MemoryRecord[], models: LocalModels): Promise<Draft> {
  const whole = given.find((record) => isWorkedOut(record) && answersWhole(record, asked, given));
  if (whole) return rated(quoted({ record: whole, quote: whole.text }, WORKED_FOR));
  // A total is no one payment, and a state is dated by the search, so no span of either is an answer.
  const said = given.filter((record) => !isWorkedOut(record) && (record.status !== "superseded" || looksBack(asked)));
  const records = said.map((record) => shortened(record, asked.question, LONGEST_RECORD, said));
  const finding = await findAnswer({ asked, records, models });
  const isOutdated = said.some(
    ({ id, status }) => status === "superseded" && finding.citations.some((cited) => cited.id === id),
  );
  return rated(isOutdated ? { ...finding, gaps: [...finding.gaps, SUPERSEDED] } : finding);
}
