/** Comparisons of people or things. Each is asked about by itself, and code compares the answers. */
import { sameThing } from "../../../core/atoms.js";
import { verdictIn } from "../../../core/english/answer-phrase.js";
import type { ComparedThings } from "../../../core/english/compared-things.js";
import { measureIn } from "../../../core/english/values.js";
import { readDate } from "../../../core/time/phrases.js";
import { analyseAsked } from "../asked.js";
import { noAnswer } from "../draft.js";
import { readThroughChain } from "./chain.js";
import { rated } from "./confidence.js";
import type { Finding, Reading, Side } from "./reading.js";

const INCOMPARABLE = "Answers that can be compared. These are the closest that memory comes.";
const TWO_NAMES = "Whether these are two things, or two ways to tell of one.";

type Read = Side & Pick<Finding, "citations" | "gaps"> & { confidence: number; isSentence: boolean };

async function readSide(question: string, reading: Reading): Promise<Read | undefined> {
  const asked = { ...reading.asked, question, history: [] };
  const finding = await readThroughChain(analyseAsked(asked, reading.records), { ...reading, asked });
  const { answer, latest, citations, gaps, signals } = finding;
  const [citation] = citations;
  if (answer === null || !citation) return undefined;
  const value = latest ?? answer;
  const confidence = rated(finding).confidence ?? 0;
  return { question, value, citation, citations, gaps, confidence, isSentence: Boolean(signals?.sentence) };
}

/** Where each side stands on one scale, if they all do. */
function standingsOf(sides: readonly Read[], isInverse: boolean, { asked }: Reading): number[] | undefined {
  if (sides.some(({ isSentence }) => isSentence)) return undefined;
  if (isInverse) {
    const ranges = sides.flatMap(({ value }) => readDate(value, asked.clock) ?? []);
    const areApart = ranges.every((one) =>
      ranges.every((other) => one === other || one.to <= other.from || other.to <= one.from),
    );
    return ranges.length === sides.length && areApart ? ranges.map(({ from }) => -Date.parse(from)) : undefined;
  }
  const measures = sides.map(({ value, citation }) => measureIn(value, citation.quote));
  return measures.every((measure) => measure && measure.scale === measures[0]?.scale)
    ? measures.map((measure) => measure?.size ?? 0)
    : undefined;
}

function byStanding({ wants, things }: ComparedThings, sides: readonly Read[], standings: readonly number[]) {
  const extreme = wants === "most" || wants === "more" ? Math.max(...standings) : Math.min(...standings);
  const place = standings.indexOf(extreme);
  const isAlone = place === standings.lastIndexOf(extreme);
  const values = sides.map(({ value }) => value);
  if (wants === "more" || wants === "less")
    return `${place === 0 && isAlone ? "Yes" : "No"} (${values.join(" against ")})`;
  return isAlone
    ? `${things[place]} (${values[place]} against ${values.toSpliced(place, 1).join(" and ")})`
    : undefined;
}

/** The result is right only if every side is. */
const joined = (sides: readonly Read[], answer: string, ...gaps: string[]): Finding => ({
  answer,
  citations: sides.flatMap(({ citations }) => citations),
  gaps: [...new Set([...gaps, ...sides.flatMap((side) => side.gaps)])],
  signals: { computed: true },
  confidence: Math.min(...sides.map(({ confidence }) => confidence)),
  sides: sides.map(({ question, value, citation }) => ({ question, value, citation })),
});

const quotesOf = (sides: readonly Read[]) => [...new Set(sides.map(({ citation }) => citation.quote))].join(" ");

function compare(compared: ComparedThings, sides: readonly Read[], isInverse: boolean, reading: Reading) {
  const values = sides.map(({ value }) => value);
  if (compared.wants === "both") {
    return values.every(verdictIn) ? joined(sides, `Yes: ${quotesOf(sides)}`) : undefined;
  }
  if (compared.wants === "same") {
    if (sides.some(({ isSentence }) => isSentence)) return undefined;
    return values.every((value) => sameThing(value, values[0] ?? ""))
      ? joined(sides, `Yes (${values[0]})`)
      : joined(sides, `No (${values.join(" and ")})`, TWO_NAMES);
  }
  const standings = standingsOf(sides, isInverse, reading);
  const answer = standings && byStanding(compared, sides, standings);
  return answer ? joined(sides, answer) : undefined;
}

export async function readComparedThings(compared: ComparedThings, reading: Reading): Promise<Finding | undefined> {
  let closest: Finding | undefined;
  for (const questions of [compared.questions, ...(compared.inverse ? [compared.inverse] : [])]) {
    const read: (Read | undefined)[] = [];
    for (const question of questions) read.push(await readSide(question, reading));
    const sides = read.filter((side) => side !== undefined);
    const denial = compared.wants === "both" && sides.find(({ value }) => verdictIn(value) === false);
    if (denial) return joined([denial], denial.value);
    // One sentence that is read twice has told the sides apart no better than the question did.
    const isRepeated = new Set(sides.map(({ value, citation }) => value + citation.quote)).size < sides.length;
    if (sides.length < questions.length) closest ??= noAnswer(...questions.filter((_, place) => !read[place]));
    else {
      const isSound = !isRepeated || compared.wants === "both";
      const result = isSound && compare(compared, sides, questions === compared.inverse, reading);
      if (result) return result;
      const quoted = { ...joined(sides, quotesOf(sides), INCOMPARABLE), signals: { sentence: true }, sides: undefined };
      closest = closest?.answer ? closest : quoted;
    }
  }
  return closest;
}
