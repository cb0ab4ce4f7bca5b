/** Words of a question that describe somebody or something without naming it. */
import { terms } from "../terms.js";
import { mentionsIn } from "./mentions.js";

export interface Description {
  /** "Noor's sister", "the firm that Ana works for". */
  text: string;
  start: number;
  /** The name that it hangs on: "Noor". It is "" for whoever is asking, and absent if it hangs on no name. */
  anchor?: string;
  /** It is a possessive, as opposed to a phrase that opens with "the". */
  owned: boolean;
  /** It holds another description. */
  outer: boolean;
  /** The question may want no more than its name, as in "In which city is the capital of Peru?". */
  bare: boolean;
}

interface Stretch {
  start: number;
  end: number;
}

/** Longer questions are not of these shapes. */
const LONGEST_QUESTION = 400;
const MOST_DESCRIPTIONS = 4;

const NESTING =
  /['’]s? \p{Ll}|\b(?:my|our) |\b(?:the|an?) (?:[\p{Ll}-]+ ){1,3}?(?=(?:of|who|whose|whom|that|which|where|when|(?:in|to|for|from|by|with|on|at) which|\p{Ll}+(?:ed|ing) (?:with|by|in|to|for)|I|we)\b|\p{Lu})/gu;

/** Roughly how many things a question describes without naming them. Each may take a hop. */
export const descriptionDepth = (question: string): number =>
  question.length > LONGEST_QUESTION ? 0 : [...question.matchAll(NESTING)].length;

const PREPOSITION = "(?:of|for|at|to|with|from|in|on|by|after|about|under)";
const AUXILIARY = String.raw`(?:is|are|was|were|am|has|have|had)\b`;
const HELPING_VERB = new RegExp(
  String.raw`\b(?:${AUXILIARY}|(?:do|does|did|will|would|can|could|should)\b)|['’]s `,
  "i",
);
const RELATIVE = /\b(?:who|whom|whose|that|which|where)\b/;
const ARTICLE = /\b(?:[Tt]he|an?) (?=\p{Ll}|\p{Lu}{2,3} (?:of|for) )/gu;
/** "The CEO of" is a role, for all its capitals. */
const INITIALS = /^\p{Lu}{2,3} (?:of|for) /u;
/** "The album Blue" says what sort of thing a name is, and describes nothing else. */
const APPOSITION = new RegExp(
  String.raw`^(?:the|an?) (?:(?!(?:${PREPOSITION}|as|who|that|which|where|\p{Ll}+(?:ed|ing)) )\p{Ll}+ ){1,3}$`,
  "u",
);
/** "What breed is the dog that..." wants more than the dog's name, where "Which city is the capital of..." does not. */
const ATTRIBUTE = new RegExp(
  String.raw`^${PREPOSITION} |\b(?:what|which) (?:nationality|breed|colou?r|age|genre|kind|type|sort|size|brand|make|species|profession|style|model|religion)\b`,
  "i",
);
/** With one of these before a name, the name is a clause's subject, and a verb is still to come. */
const BEFORE_SUBJECT =
  /\b(?:that|which|whom|where|when),?(?: the)?(?: \p{Ll}+)?? ["“]?$|^(?:the|an?) \p{Ll}+ (?:the )?["“]?$/u;
const BARE_HEAD = new RegExp(String.raw`^the \p{Ll}+ (?!${PREPOSITION} )\p{Ll}+ $`, "u");
const OWN_VERB = new RegExp(`^ ${AUXILIARY}`);
const PREDICATE = new RegExp(
  String.raw`^["”]?(?: ${AUXILIARY}(?: been)?(?: (?:an?|its) \p{Ll}+| (?:\p{Ll}+(?:ed|en|ing|own|ght)|part|born|found|held|built|set|made)\b)?| \p{Ll}+(?: (?:up|out|citizenship))?(?: (?:an?|his|her|my|their) \p{Ll}+)?)(?: ${PREPOSITION}\b(?! (?:the|an?|be) | \p{Lu}| \d))?`,
  "u",
);
const OBJECT = /^ (?:an?|the|my|our) \p{Ll}+/u;
/** The second word of a role: "climbing partner", "guitar teacher". */
const ROLE_ENDING = /(?:[eo]r|ist|ant|ian|mate|friend|ion|ment|place|town|club|team|school|company|country|city)s?$/;
const ROLE_OPENING =
  /^(?:best|new|old|favou?rite|first|former|current|little|big|(?:old|young|eld)e(?:r|st)|birth|home)$/;
const ASKING = new Set(terms("name called current currently now serve remind remember recall tell know please user"));

/** The names in a question, each as far as some record has the same words. `known` are names that hops have found. */
function anchorsIn(question: string, known: readonly string[], holds: (words: string) => boolean): Stretch[] {
  const found = [
    ...known.map((text) => ({ text, start: question.indexOf(text) })).filter(({ start }) => start >= 0),
    ...[...question.matchAll(/["“][^"”]+["”]/g)].map(({ 0: text, index }) => ({ text, start: index })),
    ...[...question.matchAll(/(?<=\p{Ll} )(?:The|An?|My|Our|It|You)\b\S*(?: \p{Lu}\p{L}*)+/gu)].map(
      ({ 0: text, index }) => ({ text, start: index }),
    ),
    ...mentionsIn(question)
      .filter(({ named, start }) => named && (start > 0 || /^\S+(?:['’]s| \p{Lu})/u.test(question)))
      .flatMap(({ text, start }) => {
        const role = INITIALS.exec(question.slice(start))?.[0].length ?? 0;
        return role < text.length ? { text: text.slice(role), start: start + role } : [];
      }),
    ...[
      ...question.matchAll(
        /\b(?:I|we|me|my|our)\b|^(?:My|Our)\b|(?<=^|\b(?:do|does|did|is|was|are|has|will|can|of|to|for|with|in) )\p{Ll}+(?=['’]s \p{Ll})/gu,
      ),
    ]
      .filter(([word]) => !/^(?:what|who|where|when|how|it|that|there|let)$/.test(word))
      .map(({ 0: text, index }) => ({ text, start: index })),
  ];
  const anchors: Stretch[] = [];
  for (const { text, start } of found) {
    if (anchors.some((other) => start < other.end && start + text.length > other.start)) continue;
    let end = start + text.length;
    const from = end;
    for (const { 0: word, index } of terms(text).length > 0 ? question.slice(from).matchAll(/[\p{L}\p{N}]+/gu) : []) {
      const reach = from + index + word.length;
      if (!holds(question.slice(start, reach))) break;
      // With no "did" to call for a verb, the question's last words are the name's too.
      const isLast = !/\p{L}/u.test(question.slice(reach)) && !/\bd(?:o|oes|id)\b|ed\W*$/.test(question);
      if (/^[\p{Lu}\p{N}]/u.test(word) || (isLast && /^[\p{Ll} ]+\W*$/u.test(question.slice(from)))) end = reach;
    }
    anchors.push({ start, end });
  }
  return anchors;
}

/** Where the role after a possessive ends: "sister" of "sister live", "city of birth". */
function roleEnd(question: string, from: number): number | undefined {
  const [, opening, first = "", second = "", after = ""] =
    /^((?:['’]s?)? )(\p{Ll}[\p{L}-]*)(?: (\p{Ll}[\p{L}-]*))?(.*)/u.exec(question.slice(from)) ?? [];
  if (!opening || terms(first).length === 0) return undefined;
  const end = from + opening.length + first.length;
  const complement = /^ of \p{Ll}+/u.exec(question.slice(end))?.[0] ?? "";
  if (terms(complement).length > 0) return end + complement.length;
  const isLast = !/\p{L}/u.test(after) && /\bd(?:o|oes|id)\b/.test(question.slice(0, from));
  const verbFollows =
    /^ (?!away|back)\p{Ll}+\W*$/u.test(after) && terms(after).length > 0 && /\bd(?:o|oes|id)\b/.test(question);
  // "Who teaches Ana's pottery class?" has had its verb.
  const endsObject = !/\p{L}/u.test(after) && !HELPING_VERB.test(question.slice(0, from));
  const goesOn =
    verbFollows ||
    endsObject ||
    ROLE_OPENING.test(first) ||
    ROLE_ENDING.test(second) ||
    /^(?:['’]s| (?:do|have|be)\b)/.test(after);
  return terms(second).length > 0 && goesOn && !isLast ? end + 1 + second.length : end;
}

/** Where a phrase that opens at `start` ends, given that it runs at least to the end of its name. */
function phraseEnd(question: string, start: number, anchor: Stretch): number {
  const [before, after] = [question.slice(start, anchor.start), question.slice(anchor.end)];
  const isObject =
    (/^["“]/.test(question.slice(anchor.start)) && !RELATIVE.test(before)) ||
    /\b(?:that|which) (?!the )\p{Ll}+ ["“]?$|(?:ing|ed) $/u.test(before);
  const isSubject = !isObject && (BEFORE_SUBJECT.test(before) || (BARE_HEAD.test(before) && OWN_VERB.test(after)));
  const tail = (isSubject ? PREDICATE : RELATIVE.test(before) ? OBJECT : /^$/).exec(after)?.[0] ?? "";
  // A question that opens with "did" needs its last verb for itself.
  const isNeeded = /\bd(?:o|oes|id)\b/.test(question.slice(0, start)) && !/\p{L}/u.test(after.slice(tail.length));
  return anchor.end + (isNeeded && !RELATIVE.test(before) ? 0 : tail.length);
}

/** What a question asks beyond a description: nothing, perhaps something, or plainly something. */
function askedBeyond(question: string, { start, end }: Stretch): "nothing" | "perhaps" | "plainly" {
  const [before, after] = [question.slice(0, start), question.slice(end)];
  const rest = `${before} ${after}`;
  const content = terms(rest).filter((term) => !ASKING.has(term));
  const hasVerb = new RegExp(String.raw`\b(?:where|when|why|how|do|does|did)\b|\b${PREPOSITION}\W*$`, "i");
  if (/\b(?:name|called)\b/.test(rest) && content.length === 0) return "nothing";
  if (hasVerb.test(`${before} . ${after}`.replace(/ \. \W*$/, " x"))) return "plainly";
  if (content.length === 0) return "nothing";
  const equated = /\b(?:is|are|was|were|as) $/.test(before) && terms(after).length === 0;
  if (!equated) return "plainly";
  return ATTRIBUTE.test(before) ? "perhaps" : "nothing";
}

/**
 * The descriptions that a question asks something further about than their name, the innermost first. `holds` says
 * whether memory has some words as they stand, which shows where a title such as "Jump the Gun" ends.
 */
export function descriptionsIn(
  question: string,
  known: readonly string[] = [],
  holds: (words: string) => boolean = () => false,
): Description[] {
  if (question.length > LONGEST_QUESTION) return [];
  const anchors = anchorsIn(question, known, holds);
  const articles = [...question.matchAll(ARTICLE)]
    .map(({ index }) => index)
    .filter((index) => !anchors.some(({ start, end }) => index >= start && index < end));

  const anchored = anchors.flatMap((anchor) => {
    const name = question.slice(anchor.start, anchor.end);
    const isOwn = /^(?:I|we|me|my|our)$/i.test(name);
    const possesses = /^(?:my|our)$/i.test(name) || /^(?:['’]s|(?<=s)['’]) /.test(question.slice(anchor.end));
    const role = possesses ? roleEnd(question, anchor.end) : undefined;
    const held = { start: anchor.start, end: role ?? anchor.end };
    const openings = articles
      .filter((index) => index < anchor.start)
      .filter((index) => !/\b(?:did|does|do)\b|[.?]/.test(question.slice(index, anchor.start)))
      .reverse();
    // "The Blue Train singer" is the singer of Blue Train.
    const compound =
      /\bthe $/.test(question.slice(0, anchor.start)) && /^ \p{Ll}+(?:[eo]r|ist)\b/u.exec(question.slice(anchor.end));
    const stretches = [
      ...(role ? [{ ...held, owned: true }] : []),
      ...(compound
        ? [{ start: anchor.start - "the ".length, end: anchor.end + compound[0].length, owned: false }]
        : []),
      ...openings
        .map((start) => ({ start, end: phraseEnd(question, start, held), owned: false }))
        .filter(({ start, end }) => isOwn || end > anchor.end || !APPOSITION.test(question.slice(start, anchor.start))),
    ];
    const text = isOwn ? "" : name.replace(/["“”]/g, "");
    const holdsOther = ({ start }: Stretch) =>
      anchors.some((other) => other.start > start && other.start < anchor.start);
    return stretches
      .slice(0, 2)
      .map((stretch, depth) => ({ ...stretch, anchor: text, outer: depth > 0 || holdsOther(stretch) }));
  });

  // "The continent with the lowest rainfall" hangs on no name, and runs to the end of its sentence.
  const clause = /\bthe (?:\p{Ll}+ ){1,2}(?:who|whose|that|which|where|with the|\p{Ll}+ wh(?:om|ich)) [^?,.]+/u.exec(
    question,
  );
  const loose =
    clause && !anchored.some(({ start }) => start >= clause.index)
      ? [{ start: clause.index, end: clause.index + clause[0].length, owned: false, anchor: undefined, outer: false }]
      : [];

  return [...anchored, ...loose]
    .map(({ end, ...rest }) => ({
      ...rest,
      text: question.slice(rest.start, end),
      beyond: askedBeyond(question, { ...rest, end }),
    }))
    .filter(({ beyond }) => beyond !== "nothing")
    .sort((a, b) => Number(a.outer) - Number(b.outer) || a.text.length - b.text.length)
    .filter(({ text }, place, all) => all.findIndex((other) => other.text === text) === place)
    .slice(0, MOST_DESCRIPTIONS)
    .map(({ beyond, ...description }) => ({ ...description, bare: beyond === "perhaps" }));
}

/** Whether a question plainly asks about something that it describes by a name: "the firm that Ana works for". */
export const nestsDescription = (question: string): boolean =>
  descriptionsIn(question).some(
    ({ text, anchor, owned, outer, bare }) =>
      anchor && !owned && !outer && !bare && (RELATIVE.test(text) || /^the (?:\p{Ll}+ )+of /u.test(text)),
  );

/** The question with a name in the place of one of its descriptions. */
export const withName = (question: string, { start, text }: Description, name: string): string =>
  question.slice(0, start) + name + question.slice(start + text.length);

const PERSONAL =
  /^(?:\S+['’]s|my|our|the|an?) (?:\S+ )??(?:\p{Ll}{3,}(?:[eo]r|ist|ant|ian|man|mate)|man|woman|person|individual|spouse|wife|husband|child|son|friend|star|chef|coach|landlord|king|queen|president|niece|nephew|aunt|uncle|cousin)\b|^the \S+ who\b/u;

/** The question whose answer is a description's name. */
export const askingFor = ({ text }: Pick<Description, "text">): string =>
  `${PERSONAL.test(text) ? "Who" : "What"} is ${text}?`;

/** The description in such a question. */
export const describedBy = (asking: string): string => asking.replace(/^Wh(?:o|at) (?:is|am) |\?$/g, "");

/** A sentence with nothing left in it of who or what a name is. */
export const withoutName = (sentence: string, name: string): string => sentence.replace(name, "someone");

/** The terms by which a question asks for a name. */
export const NAMING_TERMS = terms("name called");

const EQUATES =
  /^[\s,:(–—-]*(?:(?:is|was|has been|['’]s|name|named|called|now|a|an|the|my|our|new|her|his|its|\p{L}+['’]s)[\s,]+)*$/iu;

/** Whether the words between a description and a name make them one: "my sister Imke", "Imke is my sister". */
export const equates = (between: string): boolean => EQUATES.test(between);

/** Whether a name is bound to come next. */
export const introducesName = (before: string): boolean =>
  /\b(?:name is|name['’]s|called|named(?: him| her| it)?) $/.test(before);

/** Whether a sentence has a role only as a topic, as in "about landlords" or "of a bad dentist", and not as somebody's. */
export const speaksInGeneral = (sentence: string, role: readonly string[]): boolean =>
  [...sentence.matchAll(/\b(?:about|on|of) (?!(?:my|our|the|his|her)\b)(\p{Ll}+(?: \p{Ll}+){0,4})/gu)].some(
    ([, topic = ""]) => !/\b(?:my|our|the)\b/.test(topic) && terms(topic).some((term) => role.includes(term)),
  );
