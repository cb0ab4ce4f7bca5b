/** The records in which to look for the name of something that a question only describes. */

import { askingFor, type Description } from "../../../core/english/descriptions.js";
import { isAssistant } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import { possessionsIn } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { analyseAsked } from "../asked.js";
import { keyOf, outlineOf, speaksOf, type Thread } from "../trails/threads.js";
import type { Reading } from "./reading.js";

/** The records that are weighed for one description. */
const SHORTLIST = 6;
/** Beyond those, the speaker's own records that call the role theirs, or bring a name that may have it in other words. */
const NAMING = 6;
/** A turn that mentions more things than this is a long one. */
export const CHATTY = 12;
/** The first terms of a name, with which a record about it opens. */
const OPENING_TERMS = 3;
/** In shortlisting, what a record's place in the search counts for, beside its holding the role or a name. */
const PLACE_WORTH = 0.5;

/** A description, taken apart. The examples are from "Where does Noor's sister live?" */
export interface Sought {
  description: Description;
  /** "Who is Noor's sister?" */
  asking: Analysis;
  /** The terms of "Noor", of "sister" and of "live". */
  anchor: string[];
  role: string[];
  beyond: string[];
  /** The keys of those who speak in the records. */
  speakers: string[];
  /** Whether neither the question nor an earlier hop has this thread. */
  isNew(thread: Thread): boolean;
}

export const askingOf = (description: Description, { asked, records }: Reading): Analysis =>
  analyseAsked({ ...asked, question: askingFor(description), history: [] }, records);

export const roleOf = ({ text, anchor = "" }: Description): string[] =>
  terms(text).filter((term) => !terms(anchor).includes(term));

/** The sentences in `used` gave an earlier hop its name. */
export function soughtIn(
  question: string,
  description: Description,
  used: readonly string[],
  reading: Reading,
): Sought {
  const known = new Set(terms(question));
  const described = terms(description.text);
  return {
    description,
    asking: askingOf(description, reading),
    anchor: terms(description.anchor ?? ""),
    role: roleOf(description),
    beyond: [...known].filter((term) => !described.includes(term)),
    speakers: speakersOf(reading.records).map((speaker) => keyOf(terms(speaker))),
    isNew: (thread) => !used.includes(thread.quote) && !thread.terms.every((term) => known.has(term)),
  };
}

/** Whether a record is the word of the person whose sister, landlord or car is described. */
function isOwn({ speaker }: MemoryRecord, { description: { anchor }, asking: { subjects } }: Sought): boolean {
  if (speaker === undefined) return anchor === "";
  return subjects.includes(speaker) || (anchor === "" && subjects.length === 0 && !isAssistant(speaker));
}

function sourceOf(record: MemoryRecord, rank: number, sought: Sought) {
  const { anchor, role, speakers, isNew } = sought;
  const { threads, terms: held, opening } = outlineOf(record);
  const fresh = threads.filter(isNew);
  const spoken = isOwn(record, sought);
  const signals = {
    spoken,
    chatty: spoken && threads.length > CHATTY,
    about: anchor.length > 0 && opening.includes(keyOf(anchor.slice(0, OPENING_TERMS))),
    place: -Math.log1p(rank),
    roleInRecord: shareOf(role, held),
    few: 1 / Math.sqrt(threads.length),
  };
  const names = fresh.some(({ named, key }) => named && !speakers.includes(key));
  const worth = signals.roleInRecord + Number(names) + Number(signals.about) + signals.place * PLACE_WORTH;
  return { record, threads, fresh, signals, names, worth };
}

/** A record, with its new threads and the signs that all of them share. */
export type Source = ReturnType<typeof sourceOf>;

/** Likeliest first. */
export function sourcesOf(sought: Sought, records: readonly MemoryRecord[]): Source[] {
  const { description, anchor, role } = sought;
  const mayTell = (record: MemoryRecord) =>
    description.anchor === undefined || isOwn(record, sought) || (anchor.length > 0 && speaksOf(record, anchor));
  const rated = records
    .flatMap((record, rank) => (mayTell(record) ? sourceOf(record, rank, sought) : []))
    // The weights all but rule out a long turn that lacks the role.
    .filter(({ fresh, signals }) => fresh.length > 0 && (!signals.chatty || signals.roleInRecord > 0))
    .sort((a, b) => b.worth - a.worth);
  const ownsRole = ({ text }: MemoryRecord) =>
    possessionsIn(text).some(({ own, things }) => own && shareOf(role, things) === 1);
  const naming = rated
    .slice(SHORTLIST)
    .filter(({ record, signals, names }) => signals.spoken && (names || ownsRole(record)));
  return [...rated.slice(0, SHORTLIST), ...naming.slice(0, NAMING)];
}
