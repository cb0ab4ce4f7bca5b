import { fold, terms } from "../terms.js";
import { pronounsIn } from "./pronouns.js";

/** Whom a query asks about, and what it asks apart from that. */
export interface People {
  /** Speakers, in the order named. */
  asked: string[];
  /** The words that named them. Empty when a pronoun did. */
  names: string[];
  /** The query as they would put it: people say "I" and "my" where a question has their name. */
  topic: string;
}

const WORD = /([\p{L}\p{N}\p{M}]+)(['’]s\b)?/gu;
const SHORTEST_NICKNAME = 3;

/** "You" in the past tense asks what the assistant said; "can you" only asks it to answer. */
const SECOND_PERSON =
  /\b(?:did|had|have) you\b|\byou(?:['’](?:ve|d)| have| had)? (?:\w+ly )?(?:\w+[^e\W]ed|said|told|gave|wrote|made|sent)\b|\byour\b/i;

const ASSISTANT =
  /\b(?:you|assistant)(?:['’]ve| have| had| has)? (?:\w+ly )?(?:suggest|recommend|advis|propos|mention|explain|say|said|tell|told|give|gave|write|wrote|list)|\b(?:your|assistant['’]s) (?:suggestion|recommendation|advice|answer)/i;
/** "Can you suggest a film?" asks for new advice, which what the user has said should shape. */
const REQUEST =
  /\b(?:can|could|would|will|do) you (?:please )?(?:suggest|recommend|advise|propose|mention|explain|say|tell|give|write|list)\b/gi;

/** Whether a question plainly asks what the assistant said. `findPeople` takes weaker hints, as it excludes nobody. */
export const asksWhatAssistantSaid = (text: string): boolean => ASSISTANT.test(text.replace(REQUEST, ""));

const isCapitalised = (word: string) => word.charAt(0) !== word.charAt(0).toLowerCase();
const partsOf = (name: string) => [...fold(name).matchAll(WORD)].map(([, part = ""]) => part);

/** Whether a speaker is a side of a chat with an assistant, as opposed to a person with a name. */
export const isRole = (speaker: string): boolean => /^(?:user|assistant)$/i.test(speaker);

export const isUser = (speaker = ""): boolean => /^user$/i.test(speaker);

export const isAssistant = (speaker = ""): boolean => /^assistant$/i.test(speaker);

/** Whether a sentence tells of its own speaker by name, as the notes of a memory method do: "Ana works at Bosch". */
export const isInThirdPerson = (sentence: string, speaker?: string): boolean =>
  Boolean(speaker) &&
  [" ", "'s ", "’s "].some((next) =>
    fold(sentence)
      .replace(/^the /, "")
      .startsWith(fold(`${speaker}${next}`)),
  ) &&
  pronounsIn(sentence).self === 0;

/** The speakers that a pronoun stands for, in a chat between a user and an assistant. */
function roles(text: string, speakers: readonly string[]): string[] {
  const { self, group } = pronounsIn(text);
  const role = SECOND_PERSON.test(text) ? "assistant" : self > 0 && group === 0 && "user";
  return role ? speakers.filter((speaker) => speaker.toLowerCase() === role) : [];
}

/** Words in a row that name the same speakers. */
interface Naming {
  start: number;
  end: number;
  words: string[];
  possessive: boolean;
  speakers: string[];
}

function namings(text: string, speakers: readonly string[]): Naming[] {
  const known = speakers.map((speaker) => ({ speaker, parts: partsOf(speaker) }));
  const whose = (test: (parts: string[]) => boolean) =>
    known.filter(({ parts }) => test(parts)).map(({ speaker }) => speaker);
  const cased = /\s\p{Lu}\p{Ll}/u.test(text);
  const found: Naming[] = [];
  for (const { 0: whole, 1: word = "", 2: suffix, index } of text.matchAll(WORD)) {
    const name = fold(word);
    const [end, possessive] = [index + whole.length, suffix !== undefined];
    const last = found.at(-1);
    const narrowed = last?.end === index - 1 ? whose((parts) => parts.includes(name)) : [];
    if (last && narrowed.some((speaker) => last.speakers.includes(speaker))) {
      const both = narrowed.filter((speaker) => last.speakers.includes(speaker));
      Object.assign(last, { end, possessive, words: [...last.words, word], speakers: both });
      continue;
    }
    // A capital tells Will from "will", except at the start, and in a query typed without any.
    const proper = index > 0 && isCapitalised(word);
    if (terms(word).length === 0 && (!proper || word.length === 1)) continue;
    let named = isCapitalised(word)
      ? whose((parts) => parts.includes(name))
      : whose((parts) => parts[0] === name && (!cased || parts.length === 1));
    if (named.length === 0 && proper && name.length >= SHORTEST_NICKNAME) {
      named = whose(([first = ""]) => first.startsWith(name));
    }
    if (named.length > 0) found.push({ start: index, end, words: [word], possessive, speakers: named });
  }
  return found;
}

export function findPeople(text: string, speakers: readonly string[]): People {
  const found = namings(text, speakers);
  if (found.length === 0) return { asked: roles(text, speakers), names: [], topic: text };
  const topic = found.reduceRight(
    (rest, { start, end, possessive }) => rest.slice(0, start) + (possessive ? "my" : "I") + rest.slice(end),
    text,
  );
  return {
    asked: [...new Set(found.flatMap((naming) => naming.speakers))],
    names: [...new Set(found.flatMap((naming) => naming.words))],
    topic: terms(topic).length > 0 ? topic : text,
  };
}

/**
 * A test for text that speaks of one of these names ("Ana moved", "with Ana"), as opposed to addressing it
 * ("Thanks, Ana!"). Names hold only letters and digits, so they are safe in a pattern.
 */
export function speaksOf(names: readonly string[]): (text: string) => boolean {
  if (names.length === 0) return () => false;
  const folded = names.map(fold);
  const name = `(?:${folded.join("|")})`;
  const greeting = String.raw`(?:[\p{L}\p{N}]|\b(?:hey|hi|hello|thanks|thank you|bye),? )`;
  const subject = String.raw`(?<!${greeting})${name}(?:['’]s| \p{L})`;
  const object = String.raw`\b(?:with|to|for|from|about|and|at|of|by) ${name}(?![\p{L}\p{N}])`;
  const pattern = new RegExp(`${subject}|${object}`, "u");
  return (text) => {
    const plain = fold(text);
    // Most texts lack the names, and the pattern is slow to find that out.
    return folded.some((one) => plain.includes(one)) && pattern.test(plain);
  };
}
