const SELF = /\b(?:I|im|ive|me|my|mine|myself)\b/gi;
/** Matched by case, since "US" is a country. */
const GROUP = /\b(?:[Ww]e|WE|us|[Oo]ur(?:s|selves)?|OUR)\b/g;
const AS_OBJECT = /\b(?:[Mm]e|ME|us)\b/g;
const LISTENER = /\byou(?:rs?|rself|rselves)?\b/gi;
const INDIVIDUAL = /\b(?:he|him|his|she|hers?)\b/gi;
const OTHERS = /\b(?:they|them|theirs?)\b/gi;
const THING = /\b(?:its?|this|that|those)\b/gi;

/** How many pronouns of each kind a text holds. */
export interface Pronouns {
  /** "I", "my". */
  self: number;
  /** "We", "our". */
  group: number;
  /** Of those two kinds, "me" and "us". */
  asObject: number;
  /** "You", "your". */
  listener: number;
  /** "He", "her". */
  individual: number;
  /** "They", "their". */
  others: number;
  /** "It", "that". */
  thing: number;
}

export function pronounsIn(text: string): Pronouns {
  const count = (kind: RegExp) => text.match(kind)?.length ?? 0;
  return {
    self: count(SELF),
    group: count(GROUP),
    asObject: count(AS_OBJECT),
    listener: count(LISTENER),
    individual: count(INDIVIDUAL),
    others: count(OTHERS),
    thing: count(THING),
  };
}

export const isFirstPerson = ({ self, group }: Pronouns): boolean => self + group > 0;

/** Whether any of them stands for somebody or something that was named earlier. */
export const standsForEarlier = ({ individual, others, thing }: Pronouns): boolean => individual + others + thing > 0;
