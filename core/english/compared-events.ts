/** The time between two events, the time since one, or which of several came first or last. */
export type Comparison = "between" | "ago" | "first" | "last";

const HOW_LONG = "how (?:long|much time|soon|many (?:minute|hour|day|week|month|year)s)";
const GAP = `(?:${HOW_LONG}|how far apart|(?:time|gap|interval|days|weeks|months))`;
const AUXILIARY = "(?:did|was|were|had|has|have|is|do|does)";
const EARLY = "first|earlier|earliest|sooner";
const LATE = "last|later|latest|second|(?:more|most) recent(?:ly)?";
const PAUSE = String.raw`\s*[,:?—–-]\s*`;
const STEM = String.raw`(?:\bwho (?<stem>.+?) )?\b`;

/** Questions about the calendar, with the events that they name. The first pattern that matches decides. */
const SHAPES: [Comparison, string][] = [
  ["between", String.raw`${GAP}\b.*?\bbetween (?<a>.+?) and (?<b>.+)`],
  ["between", String.raw`${HOW_LONG}\b.*?\bfrom (?<a>.+?) (?:until|till|to) (?<b>.+)`],
  ["between", `how (?:far|many \\w+) apart ${AUXILIARY} (?<a>.+?) and (?<b>.+)`],
  ["between", `${HOW_LONG} (?:was it )?(?:after|before) (?<a>.+?),? (?:${AUXILIARY}|that) (?<b>.+)`],
  ["between", String.raw`${HOW_LONG}\b.*?\bsince (?<a>.+?),? when (?<b>.+)`],
  ["between", `${HOW_LONG} did it take (?:for )?(?<b>.+?),? after (?<a>.+)`],
  ["between", `${HOW_LONG} (?:did|was|were|had) (?!it take|it been)(?<a>.+?) (?:after|before|when) (?<b>.+)`],
  ["ago", `${HOW_LONG} (?:ago|back) (?:was it that |${AUXILIARY} )?(?<a>.+)`],
  [
    "ago",
    `${HOW_LONG}(?:(?: |['’])(?:has|have|had|is|s|it|been|passed|gone|by|elapsed|now|left|are|there))* (?:since|until|till) (?<a>.+)`,
  ],
  ["first", `^${AUXILIARY} (?<a>.+?) (?:before or after|after or before|earlier or later than) (?<b>.+)`],
  ["first", `${STEM}(?:${EARLY})${PAUSE}(?<list>.+ or .+)`],
  ["last", `${STEM}(?:${LATE})${PAUSE}(?<list>.+ or .+)`],
  ["first", `^(?:out )?(?:of|between) (?<list>.+ (?:and|or) .+?), wh.* (?:${EARLY})$`],
  ["last", `^(?:out )?(?:of|between) (?<list>.+ (?:and|or) .+?), wh.* (?:${LATE})$`],
  ["first", `^${AUXILIARY} (?<list>.+ or .+?) (?:come |happen )?(?:${EARLY})$`],
  ["last", `^${AUXILIARY} (?<list>.+ or .+?) (?:come |happen )?(?:${LATE})$`],
  ["first", String.raw`\b(?:what|which|in|chronological) order\b[^:]*: (?<list>.+(?:,| and) .+)`],
  ["first", `\\b(?:what|which) order ${AUXILIARY} (?<list>.+ and .+)`],
  [
    "first",
    `^(?:did|was|were) (?!.*\\b(?:ever|any\\w*)\\b)(?<a>.+?) (?:before|after|earlier than|later than) (?<b>.+)`,
  ],
];
const PATTERNS = SHAPES.map(([operation, source]) => ({ operation, pattern: new RegExp(source, "i") }));
/** Longer questions are not of these shapes, and would make the patterns slow. */
const LONGEST = 400;

/** "A, B or C". With no comma to part them, only the last "or" or "and" does. */
export function alternativesIn(list: string): string[] {
  const [, others = list, last] = /^(.+?),? or (.+)$/i.exec(list) ?? /^(.+?),? and (?!.* and )(.+)$/i.exec(list) ?? [];
  return [...others.split(/, (?:or )?/), ...(last?.split(/,? or /) ?? [])];
}

/** The events whose dates a question compares, in its own words, or `undefined` if it compares none. */
export function comparedEvents(question: string): { operation: Comparison; events: string[] } | undefined {
  if (question.length > LONGEST) return undefined;
  const text = question.trim().replace(/[?.!]+$/, "");
  for (const { operation, pattern } of PATTERNS) {
    const { a, b, list, stem } = pattern.exec(text)?.groups ?? {};
    const named = (list ? alternativesIn(list) : [a, b]).flatMap((event) => event?.trim() ?? []);
    // "Who moved first, Ana or Tomas?" compares two moves.
    if (named.length > 0) return { operation, events: named.map((event) => (stem ? `${event} ${stem}` : event)) };
  }
  return undefined;
}

/** For "Did A happen before B?": the words of the event that it puts earlier, and of the one that it puts later. */
export function claimedOrder(question: string): [earlier: string, later: string] | undefined {
  const claim = /^(?:did|was|were)\b(?!.* or )(.*?) (?:(before|earlier than)|after|later than) (.*)/i;
  const [, one, before, other] = claim.exec(question.trim().slice(0, LONGEST)) ?? [];
  if (!one || !other) return undefined;
  return before ? [one, other] : [other, one];
}

const DATED =
  /^(?:(?:in |on )?(?:what|which) (?:day of the week|day|date|month|year) did|when was the (?:first|last) time) (.+?)\W*$/i;

/** The event of a question that also says how to date it: "she move", of "Which month did she move?". */
export const datedEvent = (question: string): string | undefined => DATED.exec(question.trim())?.[1];

const LASTING = /^how (?:long|many (?:day|week|month|year)s) (?:has|have) (?!it\b)(.+?)(?: for| now)?\W*$/i;

/** What a question asks the age of: "she had the cat", of "How long has she had the cat?". */
export const lastingState = (question: string): string | undefined => LASTING.exec(question.trim())?.[1];
