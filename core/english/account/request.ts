import { terms } from "../../terms.js";
import { topicWords } from "../conversation/vocabulary.js";
import { speltNumbers } from "../numbers.js";
import { sentences } from "../sentences.js";
import {
  EVERYTHING_SAID,
  FRAME,
  HOW_IT_DEVELOPED,
  HOW_IT_WENT,
  IN_ORDER,
  OPEN,
  RAISED,
  SUMMARISE,
  THROUGHOUT,
  VERB_OF_CHANGE,
} from "./cues.js";

/** A request for an account of a topic through a whole history, as opposed to one fact about it. */
export interface Account {
  /** `"summary"` asks what came of the topic, and `"order"` only what was raised when. */
  kind: "summary" | "order";
  /** The request without the words that do the asking. Empty if it asks about everything. */
  topic: string;
  /** How many entries it asks for, if it says. */
  entries?: number;
}

/** No request runs longer, and the patterns would be slow on a pasted page. */
const LONGEST_REQUEST = 1_000;
/** A larger number is part of the topic: "10000 steps". */
const MOST_ENTRIES = 30;
const ENTRIES =
  /\b(?:in |into |to )?(\w+)[ -](?:(?:main|key|short|brief|major) )?(?:items?|bullets?(?: points?)?|points?|entries|lines?|sentences?|steps|stages|milestones)\b/i;

function kindOf(sentence: string, whole: string): Account["kind"] | undefined {
  const has = (cue: RegExp, text = sentence) => text.search(cue) >= 0;
  if (has(IN_ORDER, whole) && has(RAISED)) return "order";
  if (has(SUMMARISE) || has(EVERYTHING_SAID) || has(HOW_IT_DEVELOPED)) return "summary";
  return (has(HOW_IT_WENT) || has(OPEN)) && has(THROUGHOUT) ? "summary" : undefined;
}

function entriesIn(text: string): number | undefined {
  const [, number = ""] = ENTRIES.exec(text) ?? [];
  const entries = Number(number) || speltNumbers(number)[0];
  return entries && entries <= MOST_ENTRIES ? entries : undefined;
}

function topicIn(request: string): string {
  const cues = [SUMMARISE, EVERYTHING_SAID, OPEN, IN_ORDER, RAISED, THROUGHOUT, VERB_OF_CHANGE, FRAME];
  const bare = cues.reduce((rest, cue) => rest.replace(cue, " "), request);
  const topic = (entriesIn(bare) ? bare.replace(ENTRIES, " ") : bare).replace(/\s+/g, " ").replaceAll(" ,", ",");
  if (terms(topic).length === 0) return "";
  return topic.replace(/^[\s,:]*(?:(?:of|on|about|with|how(?:['’]s)?|did|has|have) )*|[\s,.?!]+$/gi, "");
}

/** The account that a text asks for, if it asks for one. */
export function accountAsked(text: string): Account | undefined {
  const whole = text.slice(0, LONGEST_REQUEST);
  for (const { text: sentence } of sentences(whole)) {
    const kind = kindOf(sentence, whole);
    if (kind) return { kind, topic: topicIn(sentence), entries: entriesIn(whole) };
  }
  return undefined;
}

/** Whether a topic is something of somebody's: "my work", "Ana's kayak". */
export const ownsSomething = (topic: string): boolean =>
  topicWords(/(?:\bmy|\bour|\p{L}['’]s) (\S+)/iu.exec(topic)?.[1] ?? "").length > 0;
