/** People ask in many ways, and the small models know one: a whole question, with its capital and its mark. */
import { source } from "./pattern.js";

const COURTESY = new RegExp(
  source(String.raw`^(?:(?:hey|hi|ok|okay|so|um|quick question|please|pls|sorry|again)\b\W*|(?:can|could|would|will) you |
    (?<request>(?:do you (?:know|remember|recall)|(?:tell|remind|give|show) me(?: again)?(?: of| about)?|i (?:forgot|forget|can't remember)|
    look up|recall)\b[\s,:]*))+`),
  "i",
);
const TRAILING = /(?:,? (?:again|please|pls)){0,2}[.?! ]{0,8}$/i;
const ASKS =
  /\b(?:what|which|who|whom|whose|where|when|why|how)\b|^(?:is|are|am|was|were|do|does|did|has|have|had|can|could|will|would|should|list|name(?! of)|describe|summari[sz]e|explain)\b/i;
const THE_USER: [RegExp, string][] = [
  [/\b(?:the )?user['’]s\b/gi, "my"],
  [/\bdoes (?:the )?user\b/gi, "do I"],
  [/(?<=^|\b(?:where|what|who|when|how \w+|wh\w+ \w+) )is the user\b(?! (?:name|id|table|count|limit))/gi, "am I"],
  [/\bhas the user\b/gi, "have I"],
  [/(?<=\b(?:did|was|will|can|would|should) )the user\b(?! (?:name|id|table|count|limit))/gi, "I"],
  [/(?<=\b(?:to|for|with|about) )the user(?=\W*$)/gi, "me"],
];
/** Longer than this, words with no question in them are a statement. */
const KEYWORDS = 6;

/** "remind me whats the user's wifi password" and "wifi password" both become "What is my wifi password?". */
export function asQuestion(given: string, { personal }: { personal: boolean }): string {
  const trimmed = given.trim();
  if (/[.?!\n]\s+\S/.test(trimmed.replace(/\b(?:[DM]rs?|St)\. /g, ""))) return given;
  const opening = COURTESY.exec(trimmed)?.[0] ?? "";
  const bare = trimmed.slice(opening.length).replace(TRAILING, "");
  if (!bare) return given;
  const text = (personal ? THE_USER : [])
    .reduce((rest, [pattern, own]) => rest.replace(pattern, own), bare)
    .replace(/\b(what|where|who|when)['’]?s\b/gi, "$1 is")
    .replace(/\bi\b(?!\.)/g, "I")
    .replace(/^(?:if|whether) (I|we)\b/i, "Do $1");
  if (ASKS.test(text)) return `${text.charAt(0).toUpperCase()}${text.slice(1)}?`;
  if (text.split(" ").length > KEYWORDS || /\b(?:I|we|you|it|that)\b/i.test(text)) return given;
  const owned = /^(?:my|our|the|his|her|their|an?) |['’]s /i.test(text);
  const verb = /[^su'’]s$/.test(text) && !/ (?:of|for) /.test(text) ? "are" : "is";
  return `What ${verb} ${owned ? "" : personal ? "my " : "the "}${text}?`;
}
