/** Finds the later words that take the place of a value, however the change is worded. */

import { closingArticle } from "../../../core/english/answer-phrase.js";
import { changesIt } from "../../../core/english/change-target.js";
import { clausesUpTo } from "../../../core/english/clauses.js";
import { isRole } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import { announcesChange, cuesIn, sideAfter } from "../../../core/english/revision.js";
import { stanceOn } from "../../../core/english/stance.js";
import { subjectAt } from "../../../core/english/subject.js";
import { amountIn, type Sort, sortOf, valuesIn } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { distinct } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { isPastVerb } from "../../../core/time/tense.js";
import { dot } from "../../../core/vectors.js";
import { faultIn, type Stated } from "../support/fault.js";
import { FEW_WORDS } from "./candidates.js";
import type { Reading } from "./reading.js";
import { targetOf } from "./rival-thing.js";
import { keysOf, naming, type Sequel, sequelsOf } from "./sequels.js";
import { isWrongSort, lacksFigure } from "./shape.js";
import { bestFirst, type Signals, weigh } from "./signals.js";
import { readSpans } from "./spans.js";
import { REPLACEMENT } from "./weights.js";

/** The sequels that the reader reads. */
const READ = 3;
/** In the fit's conversations, next to no sequel that scores less than this holds a new value. */
const WORTH_READING = 2;
/** The least log odds of a value that a sentence plainly changes the thing to: "changed the code, it's now 4410". */
const PLAIN_UPDATE = 1.5;
/** In terms. */
export const LONGEST_VALUE = 5;

/** What could be the new value in a sentence: the reader's spans, and whatever else is of the old value's sort. */
async function valuesOf(question: Analysis, { record, quote, start, lead }: Sequel, sort: Sort, { models }: Reading) {
  const from = record.text.lastIndexOf(lead, start);
  const read = await readSpans(question, record, { start: lead ? from : start, end: start + quote.length }, "", models);
  const spans = read.filter((span) => span.start >= start);
  const [best] = spans;
  const typed = valuesIn(quote).flatMap((value) =>
    value.sort === sort
      ? { text: (sort === "name" ? closingArticle(quote.slice(0, value.start)) : "") + value.text }
      : [],
  );
  const marginOf = (text: string) => spans.find((span) => span.text.includes(text))?.margin;
  const texts = [...spans, ...typed].map(({ text }) => ({ id: text }));
  return distinct(texts).map(({ id: text }) => {
    const margin = spans.find((span) => span.text === text)?.margin ?? marginOf(text);
    return {
      text,
      signals: {
        margin: Math.max(-15, best?.margin ?? -15) / 10,
        behind: margin === undefined ? 1 : Math.min(10, (best?.margin ?? 0) - margin) / 10,
        readerAnswers: (margin ?? 0) > 0,
        whole: typed.some((value) => value.text === text),
      },
    };
  });
}

/** The first word after a value's figure, which is its unit. */
const nextTerm = ({ quote, text }: Omit<Stated, "record">) =>
  /\d/.test(text) ? terms(quote.slice(quote.indexOf(text))).find((term) => !/\d/.test(term)) : undefined;

const opensWithVerb = (text: string) => text.includes(" ") && isPastVerb(text.split(" ")[0] ?? "");

export interface Replacement extends Stated {
  signals: Signals<keyof typeof REPLACEMENT>;
  /** Log odds against the old value's standing. */
  score: number;
  /** It is given to something that may only be the old thing under another name. */
  doubtful: boolean;
  /** It is how an estimate or a choice turned out. */
  settles: boolean;
}

/** Every later value that might replace an old one, likeliest first. */
export async function replacementsOf(question: Analysis, old: Stated, reading: Reading): Promise<Replacement[]> {
  const [keys, sort] = [keysOf(question, old.text), sortOf(old.text, old.quote)];
  const [before, familiar] = [amountIn(old.text), terms(`${question.text} ${old.quote}`)];
  const matter = question.topic.filter((term) => !terms(question.names.join(" ")).includes(term));
  const options = [];
  const sequels = (await sequelsOf(question, old, reading)).slice(0, READ);
  for (const sequel of sequels.filter(({ score, settles }) => settles || score > WORTH_READING)) {
    const { record, quote } = sequel;
    for (const { text, signals } of await valuesOf(question, sequel, sort, reading)) {
      const own = keysOf(question, text);
      if (
        lacksFigure(question, text, quote) ||
        own.length === 0 ||
        own.length > LONGEST_VALUE ||
        own.every((key) => keys.includes(key))
      )
        continue;
      if (opensWithVerb(text) && !opensWithVerb(old.text)) continue;
      if (sequel.signals.ends && keys.every((key) => own.includes(key))) continue;
      const start = quote.indexOf(text);
      const side = sideAfter(quote.slice(0, start));
      const fault = faultIn(question, { record, quote, text }, reading.records);
      if (fault && fault !== "near thing") continue;
      const target = targetOf(question, old, { record, quote, text }, reading.records);
      if (target === "other") continue;
      const oldAt = quote.toLowerCase().indexOf(old.text.toLowerCase());
      const clause = clausesUpTo(quote, start)[0]?.text ?? "";
      const { turnNamesOld, turnTopic, setting, nextCorrects } = sequel.signals;
      const fits = sortOf(text, quote) === sort && side !== "former";
      const after = amountIn(text);
      const shape = {
        bias: 1,
        nearThing: fault !== undefined,
        // People who talk at length come back to a topic without changing anything.
        chatting: !isRole(record.speaker ?? "user") && record.text.length > 2 * FEW_WORDS,
        unannounced: !sequel.signals.changes && !sequel.signals.next,
        answersToo: signals.readerAnswers ? sequel.signals.topic : 0,
        fitsChange: fits && sequel.signals.changes,
        fitsLink: fits ? sequel.signals.link : 0,
        fitsCorrection: fits && nextCorrects,
        fitsNext: fits && sequel.signals.next,
        ratio: before && after ? Math.min(3, Math.abs(Math.log((after.value + 1) / (before.value + 1)))) : 0,
        sameUnit: nextTerm(old) !== undefined && nextTerm(old) === nextTerm({ quote, text }),
        foreign: Math.log(
          1 + terms(clause).filter((term) => !familiar.includes(term) && !terms(text).includes(term)).length,
        ),
        unlinked: !(turnNamesOld || turnTopic || sequel.signals.begins || setting || nextCorrects),
        wrongSort: isWrongSort(question, text, quote),
        clauseTopic: shareOf(question.topic, terms(clause)),
        clauseNamesOld: naming(keys, terms(clause)),
        clauseChanges: announcesChange(cuesIn(clause)),
        ofAnother: subjectAt(quote, start)?.kind === "relation",
        clausal: clausesUpTo(text, text.length).some(({ fragment }) => !fragment),
        sameSort: sort !== "words" && sortOf(text, quote) === sort,
        otherSort: sortOf(text, quote) !== sort,
        holdsOld: naming(keys, own),
        onNewSide: side === "new",
        onFormerSide: side === "former",
        oldIsFormer:
          oldAt >= 0 &&
          (sideAfter(quote.slice(0, oldAt)) === "former" || stanceOn(quote, oldAt, oldAt).stance === "denies"),
        oldWasNews: announcesChange(cuesIn(old.quote)),
        lengthGap: Math.abs(Math.log((1 + own.length) / (1 + keys.length))),
        past: question.tense === "past" && !sequel.signals.nextCorrects,
      };
      const { replaces, topic, namesOld, next } = sequel.signals;
      const announced = replaces && (topic === 1 || namesOld === 1 || (next && changesIt(quote)));
      const plain =
        announced &&
        shape.sameSort &&
        shape.onNewSide &&
        !fault &&
        !shape.chatting &&
        !shape.ofAnother &&
        shape.ratio < 2;
      // A name in common is no sign that the same thing is spoken of: a child has many teachers.
      const isOnTopic = matter.some((term) => terms(record.text).includes(term));
      const isPlainlyTied =
        isOnTopic || turnNamesOld > 0 || sequel.signals.begins || sequel.signals.next || setting > 0.5;
      options.push({
        record,
        quote,
        text,
        doubtful: !nextCorrects && (target === "unknown" || !isPlainlyTied),
        settles: sequel.settles && fits,
        plain: plain && (signals.whole || signals.behind === 0),
        signals: { ...sequel.signals, ...signals, ...shape },
      });
    }
  }
  if (options.length === 0) return [];
  const [was, asked, ...vectors] =
    (await reading.models.embed([old.text, question.voiced, ...options.map(({ text }) => text)])) ?? [];
  const scored = options.map((option, index) => {
    const vector = vectors[index];
    const signals = {
      ...option.signals,
      likeness: was && vector ? dot(was, vector) : 0,
      kind: asked && vector ? dot(asked, vector) : 0,
    };
    const score = weigh(signals, REPLACEMENT);
    return { ...option, signals, score: option.plain ? Math.max(score, PLAIN_UPDATE + score / 10) : score };
  });
  return bestFirst(scored);
}
