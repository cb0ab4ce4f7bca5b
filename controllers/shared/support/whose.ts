import { changedThing } from "../../../core/english/change-target.js";
import { holdsNamesake } from "../../../core/english/names.js";
import { isInThirdPerson } from "../../../core/english/people.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { isClose, isReversed, relationsIn, relationsLike, sameRelation } from "../../../core/english/relations.js";
import {
  ownedIn,
  ownerBefore,
  possessionsIn,
  type Subject,
  saysHasOrIs,
  subjectAt,
} from "../../../core/english/subject.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";

interface Case {
  question: Analysis;
  record: MemoryRecord;
  quote: string;
  value: string;
  /** The record, and the turns just before it. */
  context: string;
  subject?: Subject;
  /** The question's own words are what the sentence says of its subject. */
  matches: boolean;
}

const overlaps = (a: readonly string[], b: readonly string[]) => a.some((item) => b.includes(item));
const peopleOf = ({ subjects, names }: Analysis) => words([...subjects, ...names].join(" "));

/** "My cousin plays the cello" is no answer to "What do I play?". "My doctor put me on statins" may be one. */
function isOfAnother({ question, record, quote, value, context, subject, matches }: Case): boolean {
  const isOwnTurn = !record.speaker || question.subjects.length === 0 || question.subjects.includes(record.speaker);
  const aboutSpeaker = pronounsIn(question.voiced).self > 0 && question.form !== "person" && !question.protagonist;
  if (!subject || !isOwnTurn || !aboutSpeaker || relationsIn(question.text).length > 0) return false;
  if (
    isFirstPerson(pronounsIn(subject.predicate)) ||
    overlaps(terms(subject.words), terms(`${value} ${question.text}`))
  )
    return false;
  if (subject.kind === "relation") {
    // "The landlord put the rent up" changes the speaker's rent.
    const changed = terms(changedThing(quote, quote.indexOf(value)).join(" "));
    return relationsIn(subject.words).some(isClose) || (matches && !overlaps(changed, question.topic));
  }
  if (isInThirdPerson(quote, record.speaker)) return false;
  if (subject.kind === "name") return question.topic.includes(terms(subject.deed ?? subject.predicate)[0] ?? "");
  // A pronoun may stand for somebody whom the question names, or for "my cat".
  const owned = ownedIn(question.voiced);
  if (overlaps(owned, terms(context.replace(quote, "")))) return false;
  const unnamed = question.names.every((name) => subject.predicate.includes(name));
  return subject.kind === "pronoun" && unnamed && (matches || saysHasOrIs(subject.predicate));
}

/** "My brother is a vet" and "I am a vet" are no answers to "What does my sister do?". */
function isOfAnotherRelation({ question, quote, context, subject, matches }: Case): boolean {
  const asked = relationsIn(question.text).filter(isClose);
  const holds = (text: string) => relationsIn(text).some((said) => asked.some((one) => sameRelation(one, said)));
  if (asked.length === 0 || holds(quote)) return false;
  if (subject?.kind === "relation") return true;
  if (holds(context)) return false;
  const isSpeakers = subject?.kind === "speaker" && subject.words !== "" && !words(question.voiced).includes("i");
  const { group, individual, others } = pronounsIn(quote);
  return relationsIn(quote).some(isClose) || (isSpeakers && group === 0 && (matches || individual + others === 0));
}

/** "Erik grew up in Oslo" is no answer about Maria, and nor is anything about another Maria. */
function isOfAnotherName({ question, quote, value, context, subject, matches }: Case): boolean {
  if (question.names.some((name) => holdsNamesake(quote, name) && !value.includes(name.split(" ")[0] ?? name)))
    return true;
  if (!question.protagonist || overlaps(words(quote), peopleOf(question)) || !matches) return false;
  if (subject?.kind === "name") return !value.includes(subject.words);
  return subject?.kind === "speaker" && !overlaps(words(context), peopleOf(question));
}

/** "My sister's dog is Pilot" is no answer to "What is my dog called?". */
function isAnothers({ question, record, quote, context }: Case): boolean {
  const asked = possessionsIn(question.voiced).flatMap(({ own, things }) => (own ? things.slice(0, 1) : []));
  const ownersOf = (wanted: readonly string[], text: string) =>
    possessionsIn(text).filter(({ things }) => overlaps(things, wanted));
  // "She had her baby! A boy, Emil": a sentence that has neither the thing nor its speaker goes on from those before.
  const alike = ownedIn(question.voiced).flatMap((thing) => [thing, ...relationsLike(thing)]);
  const leansBack = !overlaps(terms(quote), [...asked, ...alike]) && !isFirstPerson(pronounsIn(quote));
  const owned = leansBack ? ownersOf(alike, context.slice(0, context.lastIndexOf(quote))) : ownersOf(asked, quote);
  const isOwnTurn =
    !question.protagonist && (question.subjects.length === 0 || question.subjects.includes(record.speaker ?? ""));
  return (
    isOwnTurn &&
    owned.length > 0 &&
    owned.every(
      ({ own, owner }) => !own && !overlaps(words(owner), words(question.text)) && !pronounsIn(owner).listener,
    )
  );
}

/** "My wife's MacBook" is no answer to "Which laptop do I have?". */
function isOwnedByAnother({ question, quote, value }: Case): boolean {
  const owners = value ? relationsIn(ownerBefore(quote, quote.indexOf(value)) ?? "").filter(isClose) : [];
  const ofOwn = pronounsIn(question.voiced).self > 0 && question.tense === "present";
  return ofOwn && owners.length > 0 && relationsIn(question.text).length === 0 && question.names.length === 0;
}

/** "I owe Ben ten euros" is no answer to how much Ben owes the speaker. */
const goesOtherWay = ({ question, record, quote, subject }: Case): boolean =>
  subject?.kind === "speaker" && isReversed(question.text, quote, record.speaker ?? "");

/** Whether the sentence, at `place`, tells of somebody other than the one whom the question is about. */
export function isSomeoneElses(given: Omit<Case, "subject" | "matches">, place: number): boolean {
  const subject = subjectAt(given.quote, place);
  const people = terms([...peopleOf(given.question), ...relationsIn(given.question.text)].join(" "));
  const matches = terms(subject?.predicate ?? "").some(
    (term) => given.question.topic.includes(term) && !people.includes(term),
  );
  return [isOfAnother, isOfAnotherRelation, isOfAnotherName, isAnothers, isOwnedByAnother, goesOtherWay].some((test) =>
    test({ ...given, subject, matches }),
  );
}
