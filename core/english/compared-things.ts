/** Questions that compare people or things, taken apart into one plain question about each. */
import { alternativesIn, comparedEvents } from "./compared-events.js";

export interface ComparedThings {
  /** "most" and "least" want one of the things. The others want a yes or a no, and "more" is of the first thing. */
  wants: "most" | "least" | "more" | "less" | "both" | "same";
  things: string[];
  /** A question for each of the things. */
  questions: string[];
  /** Others to fall back on, whose answers run the opposite way: whoever is older was born earlier. */
  inverse?: string[];
}

/** The words for each end of a scale, and how to ask where something stands on it. */
const SCALES = [
  ["older|oldest|elder|eldest", "younger|youngest", "How old IS ?", "When was ? born"],
  ["taller|tallest", "shorter|shortest", "How tall IS ?"],
  ["higher|highest", "lower|lowest", "How high IS ?"],
  ["longer|longest", "", "How long IS ?"],
  ["deeper|deepest", "shallower|shallowest", "How deep IS ?"],
  ["wider|widest", "narrower|narrowest", "How wide IS ?"],
  ["bigger|biggest|larger|largest", "smaller|smallest", "How big IS ?"],
  ["heavier|heaviest", "lighter|lightest", "How much does ? weigh"],
  ["f[au]rther(?: away)?|f[au]rthest(?: away)?", "closer|closest|nearer|nearest", "How far IS ?"],
  ["(?:more|most) expensive|dearer|pricier|priciest", "cheaper|cheapest|(?:less|least) expensive", "How much IS ?"],
] as const;

const DEGREE = `(?<degree>${SCALES.flatMap((scale) => scale.slice(0, 2))
  .filter(Boolean)
  .join("|")})`;
const QUANTITY = "(?:the )?(?<quantity>more|most|less|least|fewer|fewest)";
const BE = "(?<verb>is|was|are|were)";
const AUXILIARY = "(?<verb>are|were|do|did|have|will|can)";
const PAUSE = String.raw`\s*[,:?—–]\s*`;
const LIST = "(?<list>.+ or .+)";
const PREPOSITION = "(?:on|for|at|in|from|with|to)";
/** Somebody or something, where no other word marks the end: "Ana Reis", "my sister", "I". */
const PARTY = String.raw`(?:(?:my|our|the|\S+['’]s) [\p{L}-]+|\p{Lu}[\p{L}'’.-]*(?: \p{Lu}[\p{L}'’.-]*)*)`;
const SINGULAR: Record<string, string> = { are: "is", were: "was", do: "does", have: "has" };
/** Longer questions are not of these shapes, and would make the patterns slow. */
const LONGEST = 200;

type Parts = Record<string, string | undefined>;

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const asked = (...parts: (string | undefined)[]) => `${capitalised(parts.filter(Boolean).join(" "))}?`;
const thingsOf = ({ list, a = "", b = "" }: Parts) => (list ? alternativesIn(list) : [a, b]).map((one) => one.trim());
const asSubject = (thing: string) => (thing === "me" ? "I" : thing);

function agreeing(verb: string, thing: string): string {
  if (asSubject(thing) !== "I") return SINGULAR[verb] ?? verb;
  return { are: "am", is: "am", were: "was", does: "do" }[verb] ?? verb;
}

function wantsOf(isHigh: boolean, { list }: Parts): ComparedThings["wants"] {
  if (list) return isHigh ? "most" : "least";
  return isHigh ? "more" : "less";
}

function byDegree(parts: Parts): ComparedThings | undefined {
  const is = (words: string) => new RegExp(`^(?:${words})$`).test(parts.degree ?? "");
  const [high = "", , wording, inverse] = SCALES.find(([high, low]) => is(high) || is(low)) ?? [];
  const things = thingsOf(parts);
  const each = (template: string) =>
    things.map((thing) =>
      asked(template.replace("IS", agreeing(parts.verb ?? "is", thing)).replace("?", () => asSubject(thing))),
    );
  return (
    wording && { wants: wantsOf(is(high), parts), things, questions: each(wording), inverse: inverse && each(inverse) }
  );
}

/** `question` words what is asked of one thing, given "how much", or "how many" and what is counted. */
const byQuantity =
  (question: (thing: string, howMuch: string, parts: Parts) => string) =>
  (parts: Parts): ComparedThings => {
    const { quantity = "", noun } = parts;
    const howMuch = `how ${/[^s]s$|children|people/.test(noun ?? "") ? "many" : "much"} ${noun ?? ""}`.trim();
    const things = thingsOf(parts);
    const questions = things.map((thing) => question(asSubject(thing), howMuch, parts));
    return { wants: wantsOf(quantity.startsWith("m"), parts), things, questions };
  };

function alike(parts: Parts): ComparedThings {
  const { verb = "", rest, noun } = parts;
  const things = thingsOf(parts);
  const questions = things.map((thing) => asked(noun && `which ${noun}`, agreeing(verb, thing), thing, rest));
  return { wants: noun ? "same" : "both", things, questions };
}

const NOUN = `(?: (?!${PREPOSITION} |than )(?<noun>[\\p{L}-]+))?`;
const DID = "(?<verb>do|does|did)";

/** The first pattern that matches decides. */
const SHAPES: [string, (parts: Parts) => ComparedThings | undefined][] = [
  [`(?:who|which|what)(?: \\p{Ll}+){0,2} ${BE} (?:the )?${DEGREE}(?: one)?${PAUSE}${LIST}`, byDegree],
  [`${BE} ${LIST.replace(".+)", ".+?)")} (?:the )?${DEGREE}`, byDegree],
  [`${BE} (?<a>.+?) ${DEGREE} than (?<b>\\D.*?)(?: is| was| are| am)?`, byDegree],
  [
    `(?:who|which|what)(?: \\p{Ll}+)? (?<deed>\\p{Ll}+)(?<! the| is| was| are) ${QUANTITY}${NOUN}(?<rest> [^,:?]+)?${PAUSE}${LIST}`,
    byQuantity((thing, howMuch, { deed = "", rest }) => {
      const plain = deed === "has" ? "have" : deed.replace(/(?<!s)s$/, "");
      return asked(howMuch, plain === deed ? "did" : agreeing("does", thing), thing, plain, rest?.trim());
    }),
  ],
  [
    `${DID} (?<who>.+?) ${QUANTITY}${NOUN} (?<link>${PREPOSITION}) (?<list>.+ or .+)`,
    (parts) =>
      byQuantity((thing, howMuch, { verb, who, link }) => asked(howMuch, verb, who, link, thing))({
        ...parts,
        list: parts.list?.replace(` or ${parts.link} `, " or "),
      }),
  ],
  [
    `${DID} (?<who>.+?) ${QUANTITY}${NOUN} (?<link>${PREPOSITION}) (?<a>.+?) than \\k<link> (?<b>.+)`,
    byQuantity((thing, howMuch, { verb, who, link }) => asked(howMuch, verb, who, link, thing)),
  ],
  [
    `${DID} (?<a>.+?) (?<deed>\\p{Ll}+) ${QUANTITY}${NOUN} than (?<b>\\D.*?)(?: do| does| did)?`,
    byQuantity((thing, howMuch, { verb = "", deed }) => asked(howMuch, agreeing(verb, thing), thing, deed)),
  ],
  [
    `${AUXILIARY} (?:both )?(?<a>.+?) and (?<b>${PARTY}) (?:both )?(?:(?<rest>.+) )?the same (?<noun>[\\p{Ll} ]+)`,
    alike,
  ],
  [`${AUXILIARY} (?<a>.+?) and (?<b>.+?) both (?<rest>.+)`, alike],
  [`${AUXILIARY} both (?<a>.+?) and (?<b>${PARTY}) (?<rest>.+)`, alike],
];
const PATTERNS = SHAPES.map(([source, read]) => ({ pattern: new RegExp(`^${source}$`, "u"), read }));

/** What a question compares, other than by date, or `undefined` if it compares nothing. */
export function comparedThings(question: string): ComparedThings | undefined {
  if (question.length > LONGEST) return undefined;
  const text = question.trim().replace(/\s*[?.!]+$/, "");
  const lowered = text.charAt(0).toLowerCase() + text.slice(1);
  for (const { pattern, read } of PATTERNS) {
    const parts = pattern.exec(lowered)?.groups;
    if (parts) return read(parts);
  }
  return undefined;
}

/** What to search for, for each event or thing that a question compares. */
export const sidesOf = (question: string): string[] =>
  comparedEvents(question)?.events ?? comparedThings(question)?.questions ?? [];
