/** What a capable model would notice about its own answer, and a weak one does not. */
import { comparedEvents } from "../../../core/english/compared-events.js";
import { descriptionsIn, NAMING_TERMS } from "../../../core/english/descriptions.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import { pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { partsOf } from "../../../core/english/question-parts.js";
import { sortOf } from "../../../core/english/values.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Claim } from "../support/fault.js";
import { comesRightAfter, revisionOf } from "../support/later.js";

/** A record's subject may have been named this many turns away. */
const NEIGHBOURING_TURNS = 4;
/** A passage may lack one of the question's keywords, or this share of them. */
const MISSING_SHARE = 1 / 3;
/** On the scale of `revisionOf`: a later record that announces a change to this, and one that plainly corrects it. */
const REVISION = { likely: 2, plain: 3 };
const LATER_PASSAGES = 2;

/** How many of these terms a text has. */
export function shared(wanted: readonly string[], text: string): number {
  const held = new Set(terms(text));
  return wanted.filter((term) => held.has(term)).length;
}

/** Whether a record and its neighbours speak of what was asked, and no other record speaks of more of it. */
export function isOnTopic({ topic }: Analysis, { record }: Claim, records: readonly MemoryRecord[]): boolean {
  const isNear = ({ id, session, sequence = Number.NaN }: MemoryRecord) =>
    id === record.id ||
    (session === record.session && Math.abs(sequence - (record.sequence ?? Number.NaN)) <= NEIGHBOURING_TURNS);
  const wanted = topic.filter((term) => !NAMING_TERMS.includes(term));
  const found = shared(wanted, records.flatMap((other) => (isNear(other) ? other.text : [])).join("\n"));
  const enough = found > 0 && wanted.length - found <= Math.max(1, MISSING_SHARE * wanted.length);
  return (enough || wanted.length === 0) && records.every(({ text }) => shared(wanted, text) <= found);
}

/** The question is about one speaker, and the record is another's that does not plainly speak of them. */
export function isHearsay({ subjects }: Analysis, { record: { speaker, text }, quote }: Claim): boolean {
  if (speaker === undefined || subjects.length === 0 || subjects.includes(speaker)) return false;
  return shared(subjects.flatMap(terms), text) === 0 || pronounsIn(quote).self > 0;
}

/** Such a record, in which that other speaker tells only of themselves. */
export function isSpeakersOwn(question: Analysis, claim: Claim): boolean {
  const { self, listener, group } = pronounsIn(claim.record.text);
  return isHearsay(question, claim) && self > 0 && listener + group === 0;
}

/** A man's name is only a step towards what "the man who sold me the boat" does. */
export function onlyNamesSubject(question: Analysis, { quote, text = "" }: Claim): boolean {
  if (question.asksName || question.form === "person" || sortOf(text, quote) !== "name") return false;
  return descriptionsIn(question.text).some((described) => {
    const description = terms(described.text);
    const asked = question.topic.filter((term) => !description.includes(term));
    return [asked, terms(question.head ?? "")].some((wanted) => wanted.length > 0 && shared(wanted, quote) === 0);
  });
}

/** Whether the answer takes more than one sentence. A count need not, where a record states it. */
export function needsMore(question: Analysis, { text = "" }: Claim): boolean {
  const { form, counts, total, scattered } = question;
  const compared = comparedEvents(question.text);
  if (partsOf(question.text).length > 1 || (compared && compared.operation !== "ago")) return true;
  if (compared) return false;
  return form === "count" ? counts === "occasions" || total || !holdsNumber(text) : scattered;
}

/** The records that may overturn a claim. A past event is corrected on the spot, but what is so now can change at any time. */
export function overturning(question: Analysis, claims: readonly Claim[], records: readonly MemoryRecord[]) {
  const overturns = (later: MemoryRecord, { record, quote }: Claim) => {
    const strength =
      later.speaker === record.speaker ? revisionOf({ record, sentence: quote }, question.text)(later) : 0;
    return question.looksBack
      ? comesRightAfter(later, record) && strength >= REVISION.plain
      : strength >= REVISION.likely;
  };
  return records.filter((later) => claims.some((claim) => overturns(later, claim))).slice(0, LATER_PASSAGES);
}
