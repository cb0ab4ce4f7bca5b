import { absenceSignals, isUsable } from "../../controllers/shared/reading/abstention.js";
import { readWhen } from "../../controllers/shared/reading/calendar.js";
import { candidates, type Support } from "../../controllers/shared/reading/candidates.js";
import { itemsAmong, LIST_TURNS } from "../../controllers/shared/reading/list.js";
import { READ_TURNS } from "../../controllers/shared/reading/read.js";
import { findSpans } from "../../controllers/shared/reading/spans.js";
import { findSupport } from "../../controllers/shared/reading/support.js";
import { ITEM, NOTHING, SHORTLIST, SPAN, SUPPORT, TRUST } from "../../controllers/shared/reading/weights.js";
import { analyse } from "../../core/english/question.js";
import { speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import type { LocalModels } from "../../models/judgment.js";
import { tokenF1 } from "../metrics.js";
import type { Reading } from "./readings.js";
import type { Pick } from "./softmax.js";

/** One decision of the reader. Its options are made with the weights of the stages before it. */
export interface Stage {
  tables: Record<string, Record<string, number>>;
  picks(reading: Reading, models: LocalModels): Promise<Pick["options"][]>;
}

const analysed = ({ asked, records }: Reading) => analyse(asked.question, asked.clock, speakersOf(records));
const supportsOf = (reading: Reading, models: LocalModels) =>
  findSupport(analysed(reading), reading.records, reading.asked.clock, models);

async function spansOf(reading: Reading, turns: number, models: LocalModels) {
  const supports = (await supportsOf(reading, models)).filter(isUsable);
  return findSpans(analysed(reading), supports, turns, models);
}

/** How much of the right answer a sentence gives: its words, or its date. Being in a gold turn counts for a little. */
function sentenceOptions(reading: Reading, supports: readonly Support[]): Pick["options"] {
  const { answer = "", evidence } = reading.label;
  const question = analysed(reading);
  const wanted = terms(answer);
  return supports.map((support) => {
    const { record, sentence, signals } = support;
    const said = new Set(terms(sentence.text));
    const gold = evidence.includes(record.id);
    const gives =
      question.form === "when"
        ? Number(gold && tokenF1(readWhen(question, [support], reading)?.answer ?? "", answer)) *
          (0.2 + Number(signals.sentence))
        : wanted.filter((term) => said.has(term)).length / (wanted.length || 1);
    return { signals, worth: gold ? 0.02 + gives ** 2 : gives ** 2 / 3 };
  });
}

export const STAGES: Stage[] = [
  {
    tables: { SHORTLIST },
    async picks(reading) {
      if (!reading.label.answer) return [];
      return [sentenceOptions(reading, candidates(analysed(reading), reading.records, reading.asked.clock))];
    },
  },
  {
    tables: { SUPPORT },
    picks: async (reading, models) =>
      reading.label.answer ? [sentenceOptions(reading, await supportsOf(reading, models))] : [],
  },
  {
    tables: { SPAN },
    async picks(reading, models) {
      const { answer } = reading.label;
      const question = analysed(reading);
      if (!answer || question.form === "when" || question.form === "yes-no") return [];
      const spans = await spansOf(reading, READ_TURNS, models);
      return [spans.map(({ signals, text }) => ({ signals, worth: tokenF1(text, answer) ** 2 }))];
    },
  },
  {
    tables: { ITEM },
    async picks(reading, models) {
      const wanted = terms(reading.label.answer ?? "");
      const question = analysed(reading);
      if (wanted.length === 0 || !question.several || question.form === "count") return [];
      const items = await itemsAmong(question, await spansOf(reading, LIST_TURNS, models), models);
      return items.slice(1).map(({ span, signals }) => {
        const said = terms(span.text);
        const right = 3 * said.filter((term) => wanted.includes(term)).length >= said.length;
        return [
          { signals, worth: Number(right) },
          { signals: {}, worth: Number(!right) },
        ];
      });
    },
  },
  {
    tables: { TRUST, NOTHING },
    async picks(reading, models) {
      const { unanswerable } = reading.label;
      const supports = await supportsOf(reading, models);
      const nothing = { signals: absenceSignals(analysed(reading), reading.records), worth: Number(unanswerable) };
      return [
        [
          ...supports.map(({ signals }) => ({ signals, worth: Number(Boolean(signals.own) !== unanswerable) })),
          nothing,
        ],
      ];
    },
  },
];
