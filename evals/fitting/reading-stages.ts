import { analyseAsked } from "../../controllers/shared/asked.js";
import { absenceSignals } from "../../controllers/shared/reading/abstention.js";
import { candidates, type Support } from "../../controllers/shared/reading/candidates.js";
import { asksOfThen, canChange } from "../../controllers/shared/reading/change.js";
import { confidenceSignals } from "../../controllers/shared/reading/confidence.js";
import { eventOf } from "../../controllers/shared/reading/dates.js";
import { borneOut } from "../../controllers/shared/reading/fact.js";
import { itemsAmong } from "../../controllers/shared/reading/list.js";
import { findAnswer } from "../../controllers/shared/reading/read.js";
import { replacementsOf } from "../../controllers/shared/reading/replacements.js";
import { sequelsOf } from "../../controllers/shared/reading/sequels.js";
import { findSupport } from "../../controllers/shared/reading/support.js";
import { type Survey, survey, wantsList } from "../../controllers/shared/reading/survey.js";
import type * as weights from "../../controllers/shared/reading/weights.js";
import { dateOf } from "../../controllers/shared/reading/when.js";
import type { Stated } from "../../controllers/shared/support/fault.js";
import { isLater } from "../../controllers/shared/support/later.js";
import type { Analysis } from "../../core/english/question.js";
import { announcesChange, cuesIn } from "../../core/english/revision.js";
import { recurringTime } from "../../core/english/values.js";
import { shareOf } from "../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { tokenF1 } from "../metrics.js";
import type { Labelled } from "./readings.js";
import type { Pick } from "./softmax.js";
import { gives, type Verdicts } from "./verdicts.js";

/** One decision of the reader. Its options are made with the weights of the stages before it. */
export interface Stage {
  tables: (keyof typeof weights)[];
  /** Its options must be made with weights that were fitted without the question, as a user's will be. */
  heldOut?: boolean;
  /** How much an unanswerable question counts, beside one that has an answer. */
  unanswerable?: number;
  picks(reading: Labelled, question: Analysis, verdicts: Verdicts): Promise<Pick["options"][]>;
}

const yesOrNo = (signals: Pick["options"][number]["signals"], yes: boolean): Pick["options"] => [
  { signals, worth: Number(yes) },
  { signals: {}, worth: Number(!yes) },
];

/**
 * Whether a record may hold the value that the gold turn replaced. Starting from it is no mistake, since the later value
 * is then followed, so the fit counts it neither for nor against.
 */
function mayBeEarlier({ label, records }: Labelled, question: Analysis, record: MemoryRecord): boolean {
  const gold = records.find(({ id }) => id === label.evidence[0]);
  if (!gold || label.evidence.length > 1 || gold.speaker !== record.speaker || !isLater(gold, record)) return false;
  const covers = ({ text }: MemoryRecord) => shareOf(question.topic, terms(text));
  const cues = cuesIn(gold.text);
  return (
    (cues.corrects || (question.tense === "present" && announcesChange(cues))) &&
    covers(record) > 0 &&
    covers(record) >= covers(gold)
  );
}

/** How much of the right answer a sentence gives: its words, or its date. Being in a gold turn counts for a little. */
function sentenceOptions(reading: Labelled, question: Analysis, supports: readonly Support[]): Pick["options"] {
  const { answer = "", evidence } = reading.label;
  const wanted = terms(answer);
  return supports
    .filter(({ record }) => !mayBeEarlier(reading, question, record))
    .map((support) => {
      const { record, sentence, signals } = support;
      const said = new Set(terms(sentence.text));
      const gold = evidence.includes(record.id);
      const date = () =>
        dateOf(eventOf(question.text, support, question, reading.asked.clock, reading.records), reading);
      const given =
        question.form === "when"
          ? Number(gold && tokenF1(date() ?? "", answer)) * (0.2 + Number(signals.sentence))
          : shareOf(wanted, said);
      return { signals, worth: gold ? 0.02 + given ** 2 : given ** 2 / 3 };
    });
}

/** Once the spans' weights are fitted, no later stage changes a survey's sentences or spans. */
const surveys = new WeakMap<Labelled, Survey>();
async function surveyed(reading: Labelled, question: Analysis): Promise<Survey> {
  const found = surveys.get(reading) ?? (await survey(question, reading));
  surveys.set(reading, found);
  return found;
}

/** The values from which the search for a later one starts: the reader's first choice, and the right one. */
async function startingValues(reading: Labelled, question: Analysis): Promise<Stated[]> {
  const { answer, evidence } = reading.label;
  if (!answer || wantsList(question) || asksOfThen(question)) return [];
  const { spans, supports } = await surveyed(reading, question);
  const dated = supports.slice(0, question.form === "when" ? 2 : 0).flatMap((support) => {
    const quote = support.sentence.text;
    const text =
      recurringTime(question.text, quote) ?? eventOf(question.text, support, question, reading.asked.clock).event.words;
    return text && quote.includes(text) ? { record: support.record, quote, text } : [];
  });
  const [first, ...rest] = [...borneOut(spans), ...dated];
  const right = rest.find(({ record, text }) => evidence.includes(record.id) && gives(text, answer));
  return [first, right?.record === first?.record ? undefined : right].flatMap((value) =>
    value && canChange(question, value) ? value : [],
  );
}

/** Whether some words are the answer. Time words give its day and month, though not its year. */
const isAnswer = ({ label }: Labelled, text: string) =>
  gives(text, (label.answer ?? "").replace(/(?<=\d \p{L}+),? \d{4}$/u, ""));
const stands = (reading: Labelled, { record, text }: Stated, { form }: Analysis) =>
  isAnswer(reading, text) || (form === "when" && reading.label.evidence.includes(record.id));

export const STAGES: Stage[] = [
  {
    tables: ["SHORTLIST"],
    picks: async (reading, question) =>
      reading.label.answer
        ? [sentenceOptions(reading, question, candidates(question, reading.records, reading.asked.clock))]
        : [],
  },
  {
    tables: ["SUPPORT"],
    async picks(reading, question) {
      const { label, records, asked, models } = reading;
      return label.answer
        ? [sentenceOptions(reading, question, await findSupport(question, records, asked.clock, models))]
        : [];
    },
  },
  {
    tables: ["SPAN"],
    async picks(reading, question) {
      const { answer } = reading.label;
      const spans = answer ? (await survey(question, reading)).spans : [];
      return [
        spans
          .filter(({ record }) => !mayBeEarlier(reading, question, record))
          .map(({ signals, text }) => ({ signals, worth: tokenF1(text, answer ?? "") ** 2 })),
      ];
    },
  },
  {
    tables: ["ITEM"],
    async picks(reading, question) {
      const wanted = terms(reading.label.answer ?? "");
      if (wanted.length === 0 || !wantsList(question)) return [];
      const items = await itemsAmong(question, borneOut((await surveyed(reading, question)).spans), reading.models);
      return items.slice(1).map(({ span, signals }) => {
        const said = terms(span.text);
        return yesOrNo(signals, 3 * said.filter((term) => wanted.includes(term)).length >= said.length);
      });
    },
  },
  {
    tables: ["SEQUEL"],
    async picks(reading, question) {
      const [old] = await startingValues(reading, question);
      if (!old || stands(reading, old, question)) return [];
      const { evidence, answer = "" } = reading.label;
      const holdsAnswer = (quote: string) => terms(answer).some((term) => terms(quote).includes(term));
      const sequels = await sequelsOf(question, old, reading);
      return [
        sequels.map(({ signals, record, quote }) => ({
          signals,
          worth: Number(evidence.includes(record.id) && holdsAnswer(quote)),
        })),
      ];
    },
  },
  {
    tables: ["REPLACEMENT"],
    async picks(reading, question) {
      const picks = [];
      for (const old of await startingValues(reading, question)) {
        const standing = stands(reading, old, question);
        const worthOf = (text: string) =>
          !standing && isAnswer(reading, text) ? tokenF1(text, reading.label.answer ?? "") ** 2 : 0;
        const options = (await replacementsOf(question, old, reading)).map(({ signals, text }) => ({
          signals,
          worth: worthOf(text),
        }));
        picks.push([...options, { signals: {}, worth: Number(standing) }]);
      }
      return picks;
    },
  },
  {
    tables: ["TRUST", "NOTHING"],
    async picks(reading, question) {
      const { unanswerable } = reading.label;
      const { weighed, spans } = await surveyed(reading, question);
      const nothing = { signals: absenceSignals(question, spans, reading.records), worth: Number(unanswerable) };
      const options = weighed.map(({ signals }) => ({ signals, worth: Number(Boolean(signals.own) !== unanswerable) }));
      return [[...options, nothing]];
    },
  },
  {
    tables: ["CONFIDENCE"],
    heldOut: true,
    // Two in five of the fit's questions have no answer, and far fewer of people's.
    unanswerable: 0.1,
    async picks(reading, _, verdicts) {
      const finding = await findAnswer(reading);
      // A sentence that shows why there is no answer is not a wrong one.
      if (finding.answer === null || (reading.label.unanswerable && finding.signals?.sentence)) return [];
      return [yesOrNo(confidenceSignals(finding), verdicts.on(reading.label, finding.answer) !== "wrong")];
    },
  },
];

export const questionOf = ({ asked, records }: Labelled): Analysis => analyseAsked(asked, records);
