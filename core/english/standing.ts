/** What people say once and expect to be kept in mind: how to reply to them, what they cannot have, what they like. */
import { anyOf, source } from "./pattern.js";
import { findPeople } from "./people.js";
import { pronounsIn } from "./pronouns.js";
import { wordingOf } from "./question.js";
import { lastQuestion } from "./sentences.js";
import { stanceOn } from "./stance.js";

export type Standing =
  /** About every reply: "Always answer in French." */
  | "manner"
  /** About some replies: "Never suggest flights with a layover." */
  | "instruction"
  /** What they cannot eat or drink: "I'm allergic to peanuts." */
  | "diet"
  /** Anything else that advice must respect: "I use a wheelchair." */
  | "need"
  | "taste";

/** Words by which a search can find such statements, whatever they are about. */
export const STANDING_WORDS = {
  instructions:
    "always never whenever henceforth future forward please stop keep call answer reply respond responses use",
  preferences:
    "prefer preference rather favourite favorite hate dislike avoid stand allergic allergy intolerant intolerance " +
    "vegetarian vegan pescatarian coeliac celiac diabetic kosher halal gluten pregnant sober wheelchair afraid budget eat drink",
};

const LEAD = "^\\W*(?:(?:and|also|but|oh|ok|okay|so|btw|by the way|one more thing|remember|note|please|just)\\b\\W*)*";
const HENCEFORTH = "from now on|going forward|in (?:the )?future|henceforth|from here on(?: out)?|by default";
const ADDRESS = source(
  "(?:(?:please|(?:can|could|would) you|you (?:should|must)|i(?: want| need|'d like| would like) you to|remember to|make sure (?:to|you)|be sure to),? )*",
);
const REPLYING =
  source(`answer|reply|respond|write|speak|talk|use|give|show|include|add|explain|suggest|recommend|mention|
  call|address|keep|be|format|list|put|tell|ask|send|offer|start|end|avoid|skip|stick|provide|cite|quote|convert|assume|book`);
const opening = (pattern: string) => new RegExp(LEAD + source(pattern), "i");

const INSTRUCTIONS = [
  // "Always" before a past tense or an adjective has only dropped its subject: "Always wanted one", "Never mind".
  opening(
    `${ADDRESS}(?:always|never|don't ever) (?!(?:\\w+(?:[^e]ed|ing|ful)|mind|again|been|had|was|heard|seen|thought|knew|got|a|an|the|so|too|good|great|nice|happy|glad|here|there|fun)\\b)\\w+`,
  ),
  opening(`(?:${HENCEFORTH}),? ${ADDRESS}(?:always |never |only |don't |do not |no )?(?:${REPLYING})\\b`),
  opening(
    `${ADDRESS}(?:only |don't |do not )?(?:${REPLYING})\\b.{0,120}\\b(?:${HENCEFORTH}|every time|whenever|any ?more)\\b`,
  ),
  opening(
    `(?:whenever|every time|any time|when|if) (?:i ask|you)\\b[^,]{0,100}, ${ADDRESS}(?:always |never |don't )?(?:${REPLYING})\\b`,
  ),
  opening(
    `${ADDRESS}(?:stop (?:using|adding|suggesting|recommending|calling|asking|apologi[sz]ing)|(?:don't )?call me (?!(?:at|on|when|if|back|later|tomorrow|tonight)\\b))`,
  ),
  opening(`${ADDRESS}keep (?:your |all |the )*(?:answers|replies|responses)\\b`),
  anyOf("i (?:prefer|like|want) (?:\\w+,? ){0,3}(?:answers|replies|responses|explanations)"),
];
const OF_MANNER =
  anyOf(`answers?|repl(?:y|ies)|respond|responses?|explanations|(?:speak|talk|write) (?:to me|in)|call(?:ing)? me|
  address me|emojis?|tone|brief|concise|bullet points?|markdown|spelling|english|metric|imperial|units|apologi[sz]\\w+|jargon`);
const CONDITION = anyOf("when|whenever|if|about|regarding|for (?!me)\\w+");

const I_AM =
  "(?:i'm|i am|we're|we are|i've (?:been|gone|become)|i (?:went|became)|(?:my|our) \\w+(?: \\w+)? (?:is|are))";
const NEED =
  anyOf(`${I_AM} (?:[\\w-]+ ){0,3}(?:allergic|intolerant|vegetarian|vegan|pescatarian|co?eliac|diabetic|pregnant|sober|
  teetotal|colou?r[- ]?blind|dyslexic|deaf|(?:gluten|dairy)[- ]free|(?:afraid|scared|terrified) of|on a (?:\\w+ )?(?:diet|budget))|
  (?:i|we) (?:have|'ve got) (?:[\\w-]+ ){0,3}(?:allerg(?:y|ies)|intolerance|diabetes|asthma|disease)|
  (?:i|we) (?:don't|do not|can't|cannot|never|no longer|only) (?:eat|drink|drive|fly)|
  (?:i|we) (?:keep|eat) (?:kosher|halal)|i use a wheelchair|(?:my|our) budget is`);
const OF_DIET = anyOf(
  "allerg\\w+|intoleran\\w+|veg(?:etari)?an|pescatarian|co?eliac|diabet\\w+|sober|teetotal|gluten|dairy|diet|eat|drink|kosher|halal",
);
const TASTE =
  anyOf(`(?:i|we)(?:'d| would)? (?:\\w+ly |much |do |still |now )?(?:prefer|rather|hate|dislike|avoid|can't stand|don't (?:like|enjoy))|
  (?:i|we) (?:\\w+ly )?(?:love|like|enjoy) (?!(?:it|that|this|the|how|you|your|what)\\b)\\w+|(?:i|we) (?:always|never|only) (?:use|buy|take|book|wear|travel)|
  my (?:favou?rite|preference)|i'm (?:not )?a (?:big |huge )?fan of`);

/** "What do I prefer?" states no preference, where "I prefer tea, so which is best?" does. */
const INVERTED = /\b(?:do|did|would|should|whether) $/i;

/** Past this, a sentence is pasted text, and the patterns would be slow. */
const LONGEST = 1_000;

/** How a sentence is meant to last, if it is. A denial lasts as well: "I'm not vegan any more." */
export function standingOf(whole: string): Standing | undefined {
  const sentence = whole.slice(0, LONGEST);
  if (INSTRUCTIONS.some((pattern) => pattern.test(sentence))) {
    return OF_MANNER.test(sentence) && !CONDITION.test(sentence) ? "manner" : "instruction";
  }
  const need = NEED.exec(sentence);
  const found = need ?? TASTE.exec(sentence);
  if (!found) return undefined;
  const { stance } = stanceOn(sentence, found.index, found.index + found[0].length);
  if (stance === "supposes" || INVERTED.test(sentence.slice(0, found.index))) return undefined;
  if (!need) return "taste";
  return OF_DIET.test(need[0]) ? "diet" : "need";
}

const AS_ASKER = anyOf(
  "(?:tell|give|show|help|write|teach|let|get|make|find) (?:me|us)|how (?:do|can|would) (?:i|we)(?! know| like| take| get to)",
  "gi",
);

/** Whether a text is about the speaker. "Tell me a joke" and "How do I sort a list?" are not. */
export function speaksOfOwnLife(text: string): boolean {
  const { self, group } = pronounsIn(text.replace(AS_ASKER, ""));
  return self + group > 0;
}

/** Whether a turn asks what happened, or asks only about somebody else. No preference changes the answer to that. */
export function asksOnlyForFact(text: string, speakers: readonly string[]): boolean {
  const asking = lastQuestion(text);
  if (!asking) return false;
  const { tense, ofTaste, speculative, pronouns } = wordingOf(text);
  const aboutOthers = findPeople(asking, speakers).names.length > 0 && pronouns.self + pronouns.group === 0;
  return tense === "past" || (aboutOthers && !ofTaste && !speculative);
}

const ADVICE =
  anyOf(`suggest\\w*|recommend\\w*|advi[cs]e|ideas?|tips?|options|plan(?:ning)?|book|order|pick|choose|find (?:me|us)|
  (?:should|shall|could) (?:i|we)|(?:what|where) can (?:i|we)|looking for|help me|(?:best|good) (?:way|place|\\w+ (?:for|to))`);
const FOOD =
  anyOf(`food|meals?|breakfast|brunch|lunch|dinner|supper|snacks?|desserts?|recipes?|cook\\w*|bak(?:e|ing)|eat(?:ing)?|hungry|
  restaurants?|caf[eé]s?|take-?(?:away|out)|menus?|dish(?:es)?|cuisine|grocer\\w+|shopping list|picnic|barbecue|bbq|party|catering|
  drinks?|bars?|pubs?|wines?|beers?|cocktails?|cakes?|sauces?|salads?|soups?|pizzas?|curry|protein|nutrition\\w*|ingredients?`);

export const asksAdvice = (text: string): boolean => ADVICE.test(text);

/** Small embedders see no link between "dinner" and "peanuts", and this is the link that most needs seeing. */
export const speaksOfFood = (text: string): boolean => FOOD.test(text);
