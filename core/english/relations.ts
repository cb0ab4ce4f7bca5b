import { terms, words } from "../terms.js";

/** Words for people by how they stand to somebody. Those on one line can mean the same person. */
const CLOSE = `mother mum mom mummy mommy mama parent parents|father dad daddy papa parent parents|
sister sisters sis sibling siblings|brother brothers bro sibling siblings|
daughter daughters kid kids child children baby toddler|son sons kid kids child children baby toddler|
wife spouse partner|husband hubby spouse partner|girlfriend gf fiancee partner|boyfriend bf fiance partner|
grandmother grandma granny gran nan grandparents|grandfather grandpa grandad granddad grandparents|
granddaughter grandchild grandchildren grandkids|grandson grandchild grandchildren grandkids|
aunt auntie|uncle|niece|nephew|cousin cousins|friend friends buddy pal mate|neighbour neighbor neighbours neighbors|
flatmate roommate housemate|colleague colleagues coworker coworkers teammate|competitor rival`;
/** These often act on the speaker's own affairs: "the landlord wants 900 a month" gives the speaker's rent. */
const PROFESSIONAL = `boss manager supervisor|landlord landlady|doctor gp|dentist|teacher tutor|coach trainer|therapist|
customer client|tenant`;

const groupsOf = (list: string) => list.split("|").map((group) => group.trim().split(" "));
const GROUPS = [...groupsOf(CLOSE), ...groupsOf(PROFESSIONAL)];
const GROUP_TERMS = GROUPS.map((group) => terms(group.join(" ")));
const KNOWN = new Set(GROUPS.flat());
const IS_CLOSE = new Set(groupsOf(CLOSE).flat());

export const relationsIn = (text: string): string[] => words(text).filter((word) => KNOWN.has(word));

/** A relative, friend or peer, who has a life like the speaker's own. */
export const isClose = (relation: string): boolean => IS_CLOSE.has(relation);

/** Whether two such words can mean one person: "mum" and "mother" can, "sister" and "cousin" cannot. */
export const sameRelation = (a: string, b: string): boolean =>
  GROUPS.some((group) => group.includes(a) && group.includes(b));

/** The terms that can mean the same person as this one. */
export const relationsLike = (term: string): string[] => GROUP_TERMS.filter((group) => group.includes(term)).flat();

/** Deeds that go one way: that I owe you is no sign that you owe me. */
const ONE_WAY = new Set(terms("owe lend borrow give pay send sell teach invite ask tell help hire"));

/** Whether a question has somebody do to a speaker what, in the speaker's sentence, the speaker does to them. */
export function isReversed(question: string, sentence: string, speaker: string): boolean {
  const deedIn = (text: string, pattern: RegExp) =>
    terms(pattern.exec(text)?.[0] ?? "").find((term) => ONE_WAY.has(term));
  const received = deedIn(question, /\w+(?= me\b)(?<!^(?:tell|help|give))/i);
  if (received) return received === deedIn(sentence, /(?<=\bI )\w+/);
  const [asked, said, [own]] = [terms(question), terms(sentence), terms(speaker)];
  const place = asked.findIndex((term, at) => ONE_WAY.has(term) && asked[at + 1] === own);
  return place > 0 && said.some((term, at) => term === asked[place] && said[at + 1] === asked[place - 1]);
}
