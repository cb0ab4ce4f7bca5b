/** How likely an answer is to be right, from signs that `evals/fitting` has weighed against judged answers. */

import { analysePhrase } from "../../../core/english/answer-phrase.js";
import type { Analysis } from "../../../core/english/question.js";
import { isAside } from "../../../core/english/sentence.js";
import { sortOf } from "../../../core/english/values.js";
import { distinct } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { Draft } from "../draft.js";
import { isBesideThePoint } from "../support/fault.js";
import { absenceSignals, settingOf } from "./abstention.js";
import { CHAIN } from "./hop-weights.js";
import { cite, type Finding, type Reading } from "./reading.js";
import { isWrongSort } from "./shape.js";
import { type Signals, shareOfOdds, weigh } from "./signals.js";
import { claimOf } from "./support.js";
import type { Survey } from "./survey.js";
import { CONFIDENCE } from "./weights.js";

/** The least confidence of an answer that is given as `answered`. Lower, more are answered and more of them are wrong. */
export const SURE = 0.7;
/** The most confidence of a guess against which code has a reason. Such guesses are too few for the fit to weigh. */
const WITH_A_GAP = 0.6;
const UNSURE = "Whether this is the answer. It is the likeliest one in these passages.";
/** Passages that are offered beside a doubtful answer's own. */
const PASSAGES = 4;

type Signs = NonNullable<Finding["signals"]>;

const clamped = (value: number, limit: number) => Math.max(-limit, Math.min(limit, value));
const scores = (items: readonly { score: number }[]) => items.map(({ score }) => score);

/** How well the cited sentence fits the question, and how far it stands out. */
function sentenceSigns(
  question: Analysis,
  { citations }: Finding,
  { supports, belief }: Survey,
  { records }: Reading,
): Signs {
  const isCited = ({ record }: Survey["supports"][number]) => citations.some(({ id }) => id === record.id);
  const { signals = {} } = supports.find(isCited) ?? {};
  const [cited, others] = [supports.filter(isCited), supports.filter((support) => !isCited(support))];
  const share = shareOfOdds(scores(cited), scores(others));
  return {
    ...settingOf(records),
    belief: clamped(belief, 8) / 4,
    share,
    dated: question.form === "when" ? share : 0,
    datedCovers: question.form === "when" && signals.sentence,
    datedDeed: signals.deed,
    firstPerson: signals.firstPerson,
    strangeName: question.names.length > 0 && !signals.named,
    match: signals.match ?? -1,
    meaning: signals.meaning,
    covered: signals.lead,
    exchange: signals.exchange,
    place: signals.place,
    hearsay: signals.hearsay,
    untimely: question.times.length > 0 && !signals.timely,
    missing: absenceSignals(question, [], records).missing,
    specific: Math.log(1 + question.topic.length),
    reason: question.form === "reason",
    speculative: question.speculative,
    scattered: question.scattered,
    standing: question.tense === "present",
  };
}

/** Whether the words look like an answer, and how sure the reader was of them. */
async function valueSigns(
  question: Analysis,
  { value }: Finding,
  { spans }: Survey,
  { models }: Reading,
): Promise<Signs> {
  if (!value?.text) return {};
  const { text, quote } = value;
  const said = terms(text);
  const agrees = (span: { text: string }) =>
    terms(span.text).some((term) => said.includes(term) && !question.topic.includes(term));
  const margin = Math.max(-15, ...spans.filter(agrees).map((span) => span.margin));
  const rival = Math.max(-15, ...spans.filter((span) => !agrees(span) && !span.fault).map((span) => span.margin));
  const shape = spans.find((span) => span === value)?.signals;
  const phrase = analysePhrase(text, "");
  const sort = sortOf(text, quote);
  const [kind, vector] = (question.head && (await models.embed([question.head, text]))) || [];
  return {
    span: true,
    clausal: shape?.clausal,
    reworded: shape?.reworded,
    inSentence: shape?.sentence,
    spanCovers: shape?.covers,
    rightSort: shape?.rightSort,
    clauseCovers: shape?.clauseCovers,
    passing: shape?.passing,
    likeness: shape?.kind,
    agreement: shareOfOdds(scores(spans.filter(agrees)), scores(spans.filter((span) => !agrees(span)))),
    margin: margin / 10,
    readerAnswers: margin > 0,
    rival: Math.max(0, rival) / 10,
    named: sort === "name",
    numeric: sort !== "name" && sort !== "words",
    wrongSort: isWrongSort(question, text, quote),
    kind: kind && vector ? dot(kind, vector) - 0.3 : 0,
    vague: phrase.vague,
    empty: phrase.empty,
    inCaption: isAside(quote),
    echo: said.filter((term) => question.topic.includes(term)).length / (said.length || 1),
    length: Math.log(1 + said.length),
  };
}

/** A finding with all of its signs, and with the other passages that a person should read if it is doubtful. */
export async function withSigns(
  finding: Finding,
  question: Analysis,
  found: Survey,
  reading: Reading,
): Promise<Finding> {
  if (finding.answer === null) return finding;
  const signals = {
    ...sentenceSigns(question, finding, found, reading),
    ...(await valueSigns(question, finding, found, reading)),
    ...finding.signals,
  };
  const closest = found.supports.filter(({ fault }) => !isBesideThePoint(fault));
  const best = distinct(cite(closest.map(claimOf)));
  const others = best.filter(({ id }) => !finding.citations.some((citation) => citation.id === id));
  return { ...finding, signals, passages: others.slice(0, Math.max(0, PASSAGES - finding.citations.length)) };
}

export const confidenceSignals = ({ signals, gaps }: Finding): Signs => ({ ...signals, bias: 1, gap: gaps.length > 0 });

/** The signs of an answer that was reached through hops. `end` is the log odds of its last step alone. */
export const chainSignals = (finding: Finding): Signals<keyof typeof CHAIN> => ({
  ...finding.route,
  bias: 1,
  end: weigh(confidenceSignals(finding), CONFIDENCE),
});

/** A finding's own `confidence` is that of the weakest thing that it rests on: a hop, or a side of a comparison. */
function chanceOf(finding: Finding): number {
  const { route, confidence: weakest = 1 } = finding;
  return route
    ? Math.min(weakest, shareOfOdds([weigh(chainSignals(finding), CHAIN)], [0]))
    : weakest * shareOfOdds([weigh(confidenceSignals(finding), CONFIDENCE)], [0]);
}

/** Gives a finding its confidence, and a gap if that is too low for it to stand as answered. */
export function rated(finding: Finding): Draft {
  const { answer, citations, gaps, passages } = finding;
  if (answer === null) return { answer, citations, gaps };
  const confidence = Number(
    Math.min(chanceOf(finding), gaps.length > 0 && !finding.signals?.sentence ? WITH_A_GAP : 1).toFixed(2),
  );
  return { answer, citations, gaps: gaps.length === 0 && confidence < SURE ? [UNSURE] : gaps, confidence, passages };
}
