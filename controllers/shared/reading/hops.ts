import { sameThing } from "../../../core/atoms.js";
import { descriptionsIn, withName } from "../../../core/english/descriptions.js";
import type { Analysis } from "../../../core/english/question.js";
import { announcesChange, cuesIn } from "../../../core/english/revision.js";
import { holdsDenial } from "../../../core/english/stance.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import { type Claim, faultIn } from "../support/fault.js";
import { canRevise, comesRightAfter } from "../support/later.js";
import { overturns } from "../trails/outdated.js";
import { outlineOf, speaksOf } from "../trails/threads.js";
import { type Bridge, bridgesOf } from "./bridge.js";
import { askingOf, roleOf, soughtIn } from "./bridge-sources.js";
import { historyOf } from "./change.js";
import { BRIDGE } from "./hop-weights.js";
import type { Reading } from "./reading.js";
import { bestFirst, shareOfOdds, weigh } from "./signals.js";

/** One step of a chain: memory gave a name to something that the question only describes. */
export interface Hop {
  /** "Noor's sister". */
  description: string;
  /** "Imke". */
  name: string;
  citation: Citation;
  /** The question with the name in place of the description. */
  question: string;
  /** The chance that this is the name that was meant. */
  confidence: number;
  /** The question may have wanted no more than this name. */
  bare: boolean;
  /** It is a proper name. A common noun leads on to something far more often by chance. */
  named: boolean;
}

/** A name less likely than this is not followed. */
const LEAST_CHANCE = 0.12;
/** With a name this likely for an inner description, the outer ones are not read. */
const GOOD_ENOUGH = 0.4;
/** The best names, which are put through the check of support. */
const CHECKED = 12;

/** Whether a sentence fails to affirm a name, or tells it of somebody else. */
function fails(asking: Analysis, { record, quote, text }: Claim, { records }: Reading): boolean {
  const faults = [faultIn(asking, { record, quote, text }, records), faultIn(asking, { record, quote }, records)];
  return (faults[0] !== undefined && faults[0] !== "near thing") || faults[1] === "denies";
}

type Weighed = Bridge & { score: number };

/** The chance that the name is one of these, as against any other or none. */
function chanceOf(weighed: readonly Weighed[], ...values: string[]): number {
  const agrees = ({ text }: Bridge) => values.some((value) => sameThing(value, text));
  const scores = (some: readonly Weighed[]) => some.map(({ score }) => score);
  return shareOfOdds(scores(weighed.filter(agrees)), [0, ...scores(weighed.filter((other) => !agrees(other)))]);
}

/** Where the best name is given its role outright, one that only might have it is no rival. */
function withoutImplied(weighed: Weighed[]): Weighed[] {
  const { spoken, role, equated } = weighed[0]?.signals ?? {};
  return spoken && role === 1 && equated ? weighed.filter(({ signals }) => signals.role || !signals.implies) : weighed;
}

/** The names that could stand for something that `question` describes, likeliest first. `chain` is the hops before. */
export async function weighNames(question: string, chain: readonly Hop[], reading: Reading) {
  const names = chain.map(({ name }) => name);
  const used = chain.map(({ citation }) => citation.quote);
  const holds = (words: string) => reading.records.some(({ text }) => text.includes(words));
  const weighed: Weighed[] = [];
  const ruledOut: string[] = [];
  for (const description of descriptionsIn(question, names, holds)) {
    if (description.outer && weighed[0] && chanceOf(weighed, weighed[0].text) >= GOOD_ENOUGH) break;
    const sought = soughtIn(question, description, used, reading);
    const found = (await bridgesOf(sought, reading))
      .filter(({ text }) => !names.some((name) => sameThing(name, text)))
      .map((bridge) => ({ ...bridge, score: weigh(bridge.signals, BRIDGE) }));
    const best = bestFirst(found).slice(0, CHECKED);
    const failed = best.filter((bridge) => fails(sought.asking, bridge, reading));
    ruledOut.push(...failed.flatMap(({ text, signals }) => (signals.named && signals.role ? text : [])));
    const isDenied = ({ text, signals }: Bridge) =>
      !signals.role && (ruledOut.includes(text) || (signals.spoken && failed.some((other) => other.text === text)));
    weighed.push(...best.filter((bridge) => !failed.includes(bridge) && !isDenied(bridge)));
    bestFirst(weighed);
  }
  // A name that one sentence only wonders about may be affirmed by another.
  return {
    weighed: withoutImplied(weighed),
    ruledOut: ruledOut.filter((name) => !weighed.some(({ text }) => text === name)),
  };
}

export const hopOver = (
  question: string,
  { description, record, quote, text, signals }: Bridge,
  confidence: number,
): Hop => ({
  description: description.text,
  name: text,
  citation: { id: record.id, quote },
  question: withName(question, description, text),
  confidence,
  bare: description.bare,
  named: Boolean(signals.named),
});

/** The most that a hop may be believed where no sentence plainly makes it, and where none has the description's words. */
const CEILING = { implied: 0.65, guessed: 0.45 };
/** From here up, a sentence gives a name its role in other words. */
const IMPLIES = 0.5;
/** The `margin` signal of a name that the reader prefers to giving no answer. */
const READER_ANSWERS = 1;
/** What is left of a name's chance when it may not be the one that holds now. */
const DISPUTED = 0.5;

/** The fit sees few false names that lead on as well as true ones do, so it cannot be left to tell them apart. */
function ceilingOf({ signals: { spoken, roleInRecord, implies, equated, margin } }: Bridge): number {
  if (spoken && !roleInRecord) return Number(implies) >= IMPLIES ? CEILING.implied : CEILING.guessed;
  return equated || Number(margin) >= READER_ANSWERS ? 1 : CEILING.implied;
}

export interface Naming {
  hop?: Hop;
  /** Names that memory mentions beside a description only to deny it, to end it, or to give it to somebody else. */
  ruledOut: string[];
}

/** The likeliest name for something that `question` describes, as it stands now. */
export async function findHop(question: string, chain: readonly Hop[], reading: Reading): Promise<Naming> {
  const { weighed, ruledOut } = await weighNames(question, chain, reading);
  const [best] = weighed;
  if (!best || chanceOf(weighed, best.text) < LEAST_CHANCE) return { ruledOut };

  // Only a later record that speaks of the name or of its role can change it, which spares reading all the others.
  const role = roleOf(best.description);
  const link = { ...best, role: role.filter((term) => terms(best.quote).includes(term)) };
  const bearsOn = (record: MemoryRecord) =>
    canRevise(record, best.record) &&
    (comesRightAfter(record, best.record) ||
      speaksOf(record, terms(best.text)) ||
      role.some((term) => outlineOf(record).terms.has(term))) &&
    (announcesChange(cuesIn(record.text)) || cuesIn(record.text).corrects || holdsDenial(record.text));
  const later = reading.records.filter(bearsOn);
  const successor = weighed.find(
    ({ record, text, signals }) => signals.role && !sameThing(text, best.text) && overturns(record, link),
  );
  const history =
    !successor && later.length > 0
      ? await historyOf(askingOf(best.description, reading), best, [], { ...reading, records: [best.record, ...later] })
      : undefined;
  const latest = successor ?? history?.latest ?? best;
  const isOver = history?.ended || (latest === best && later.some((record) => overturns(record, link)));
  if (isOver) return { ruledOut: [...ruledOut, latest.text] };
  const chance = chanceOf(weighed, best.text, latest.text) * (history?.conflict || history?.gaps.length ? DISPUTED : 1);
  const confidence = Math.min(chance, ceilingOf(best));
  const hop = hopOver(question, { ...best, ...latest, description: best.description }, confidence);
  return { hop, ruledOut: latest.text === best.text ? ruledOut : [...ruledOut, best.text] };
}
