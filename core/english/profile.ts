import { type MemoryRecord, perRecord } from "../record.js";
import { terms } from "../terms.js";
import { seemsToName } from "./names.js";
import { holdsDefiniteNumber } from "./numbers.js";
import type { Wanted } from "./question.js";
import { recounts } from "./sentence.js";
import { sentences } from "./sentences.js";

/** What ranking needs to know of a record, whatever the query. */
export interface Profile {
  terms: string[];
  /** It holds a question, so the next turn is probably a reply. */
  asks: boolean;
  /** The terms of its questions. */
  asked: string[];
  endsAsking: boolean;
  /** The speaker tells of something that they did. */
  recounts: boolean;
  holds: Record<Wanted, boolean>;
}

const QUESTION = /[?？؟](?!\w)/;
/** An attachment's note may follow the last sentence. */
const LAST_QUESTION = /[?？؟][^\p{L}\p{N}[]{0,8}(?:\[[^\]]*\])?$/u;

function describe({ text, happened = [] }: MemoryRecord): Profile {
  const asks = QUESTION.test(text);
  return {
    terms: terms(text),
    asks,
    asked: asks ? sentences(text).flatMap(({ text }) => (QUESTION.test(text) ? terms(text) : [])) : [],
    endsAsking: LAST_QUESTION.test(text.slice(-400)),
    recounts: recounts(text),
    holds: { time: happened.length > 0, number: holdsDefiniteNumber(text), name: seemsToName(text) },
  };
}

export const profileOf = perRecord(describe);

/** A record's sentences, each with its distinct terms. */
export const sentencesOf = perRecord(({ text }) =>
  sentences(text).map((sentence) => ({ ...sentence, terms: [...new Set(terms(sentence.text))] })),
);
