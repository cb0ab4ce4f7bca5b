import { isQuestion, sentences } from "../sentences.js";
import { MARK } from "./reference.js";
import { SPEECH, SUMMARY, speaksOfTalk, topicWords } from "./vocabulary.js";

/** What a question asks about, beyond the conversation that it names. With no words, it asks for all of it. */
export interface Topic {
  words: string[];
  /** False when the words may be no more than an unfamiliar way to ask for a summary. */
  firm: boolean;
}

const INTRODUCED = new RegExp(
  String.raw`\b(?:about|regarding|concerning|related to|(?:subject|topic) of|(?:discuss|mention|recommend|suggest)(?:ed)?) (?!(?:in|on|at|during|over|when|while|before|after|with|for|from|and|but|so|if|because|as)\b|(?:first|last|yesterday|today) ?(?:${MARK}|and\b|or\b|\W*$))([^,.;:!?${MARK}]+)`,
  "gi",
);

const WHAT = String.raw`\bwhat(?: (?:all|else|exactly|(?:(?:sorts?|kinds?) of )?(?:things|topics|subjects|stuff|issues|points|matters)))?`;
const AUXILIARIES = "(?: (?:did|do|have|had|was|were|is|it|that|got|been|being))*";
/** "What did we discuss", "what was said", "what we were on about": the topic is the very thing asked for. */
const OPEN = new RegExp(
  String.raw`${WHAT}${AUXILIARIES}(?: we${AUXILIARIES} (?:(?:\w+ ){1,3}about|discuss\w*|cover\w*|(?:go|went) over)| (?:discussed|said|covered|talked about))\b`,
  "i",
);

/** "What did we settle on Friday?": a verb with no object may be any word for talking. */
const VERB_ALONE = new RegExp(
  String.raw`(?:${WHAT}|\bwhere)(?:['’]d)?${AUXILIARIES} we(?: (?!(?:the|an?|my|our|his|her|their)\b)\w+){1,4} ?(?:${MARK}|\W*$)`,
  "i",
);

/** "What did we hash out?": the verbs of talking are too many to list, but most that take no object end this way. */
export const TALKS_IN_OTHER_WORDS = new RegExp(
  String.raw`${WHAT}${AUXILIARIES} we (?:\w+ ){1,2}(?:out|over|through|into|about|on|upon|with)(?: on| in| during)? ${MARK}|\bwe (?:decided?|agreed?|concluded?|settled?|debated?)\b`,
  "i",
);

/** The topic that a text sets out in so many words: "we talked about the kayak". */
export const statedTopic = (text: string): string[] =>
  [...text.matchAll(INTRODUCED)].flatMap(([, object = ""]) => topicWords(object));

/** The sentence that does the asking, among any pleasantries. */
export function request(text: string): string {
  const all = sentences(text).map((sentence) => sentence.text);
  const onTalk = (sentence: string) => SUMMARY.test(sentence) || speaksOfTalk(sentence);
  return all.findLast(isQuestion) ?? all.findLast(onTalk) ?? all.at(-1) ?? "";
}

/** The words of "what did we discuss…?" that may say more than that. */
export const beyondRequest = (text: string): string[] => topicWords(request(text).replace(OPEN, ""));

/** `text` has `MARK` in place of the words that name the conversation. */
export function topicOf(text: string): Topic {
  const asking = request(text);
  const naming = sentences(text).filter((sentence) => sentence.text.includes(MARK));
  const stated = [asking, ...naming.map((sentence) => sentence.text)].flatMap(statedTopic);
  const words = [...new Set([...stated, ...(OPEN.test(asking) ? [] : topicWords(asking))])];
  const specific = /\b(?:what|which|who|whom|whose|where|when|why|how|did|was|were)\b/i.test(asking);
  return { words, firm: stated.length > 0 || (specific && !SUMMARY.test(asking) && !VERB_ALONE.test(asking)) };
}

const SPEAKER = new RegExp(
  String.raw`(?<!\b(?:and|or|can|could|would|will) |['’]s )(?<![\p{L}'’])(\p{L}+) (?:(?:\w+ly|first|also|have|had|been) )?(?:${SPEECH})\b`,
  "giu",
);
const ROLES: Record<string, string> = { i: "user", you: "assistant" };

/** The one person whose words a question asks for, if it seems to name one. The table decides whether they exist. */
export function speakerIn(text: string): string | undefined {
  if (/\b(?:talk|chat|speak|spoke|discuss)\w*\b.*\b(?:with|to)\b|\bwe\b|\bask\w* \w+ about\b/i.test(text))
    return undefined;
  return [...text.matchAll(SPEAKER)]
    .flatMap(([, name = ""]) => ROLES[name.toLowerCase()] ?? (topicWords(name).length > 0 ? name : []))
    .at(0);
}
