/** The words of a record that may be the name of something that a question only describes. */

import { clausesUpTo } from "../../../core/english/clauses.js";
import {
  askingFor,
  type Description,
  describedBy,
  equates,
  introducesName,
  withoutName,
} from "../../../core/english/descriptions.js";
import { readsAsEnglish } from "../../../core/english/language.js";
import { standingOf } from "../../../core/english/mentions.js";
import { isAssistant } from "../../../core/english/people.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { possessionsIn } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { type MemoryRecord, perRecord, speakersOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { LocalModels, ReadSpan } from "../../../models/judgment.js";
import { analyseAsked } from "../asked.js";
import { excerpt } from "../prompt-budget.js";
import { isRestated, keyOf, outlineOf, speaksOf, type Thread } from "../trails/threads.js";
import { canBeName } from "./false-names.js";
import type { BRIDGE } from "./hop-weights.js";
import type { Reading } from "./reading.js";
import { type Signals, scaled } from "./signals.js";

/** The records that are weighed for one description, and the tokens of them that the models read, each and in all. */
const SHORTLIST = 6;
/** Beyond those, the speaker's own records that call the role theirs, or bring a name that may have it in other words. */
const NAMING = 6;
const READ = { each: 110, all: 150 };
/** A turn that mentions more things than this is a long one. */
const CHATTY = 12;
/** Longer spans are no names. */
const LONGEST_NAME = 7;
/** The first terms of a name, with which a record about it opens. */
const OPENING_TERMS = 3;
/** A name this many characters from its role counts as half as near as one beside it. */
const HALF_NEAR = 20;
/** In shortlisting, what a record's place in the search counts for, beside its holding the role or a name. */
const PLACE_WORTH = 0.5;
const CHARACTERS_PER_TOKEN = 4;

export interface Bridge {
  description: Description;
  record: MemoryRecord;
  quote: string;
  text: string;
  signals: Signals<keyof typeof BRIDGE>;
}

interface Measured {
  logit?: number;
  spans: (ReadSpan & { text: string })[];
}

/** By question, since a loop reads the same records in every round. */
const measuredOf = perRecord(() => new Map<string, Measured>());

async function measure(question: string, record: MemoryRecord, passage: string, models: LocalModels) {
  const known = measuredOf(record);
  if (!known.has(question) && readsAsEnglish(`${question} ${passage}`)) {
    const [logit] = (await models.rerank(question, [passage])) ?? [];
    const [spans = []] = (await models.read(question, [passage])) ?? [];
    known.set(question, {
      logit,
      spans: spans.map((span) => ({ ...span, text: passage.slice(span.start, span.end) })),
    });
  }
  return known.get(question) ?? { spans: [] };
}

/** The words between a mention and each of the description's own words in its sentence. */
const gapsTo = (role: readonly string[], { quote, start, text }: Thread, threads: readonly Thread[]) =>
  threads
    .filter(
      (other) => other.quote === quote && other.start !== start && other.terms.some((term) => role.includes(term)),
    )
    // "Son rides" is offered as a phrase, and its verb stands between the role and the name.
    .filter((other) => other.start > start || other.named || role.includes(other.terms.at(-1) ?? ""))
    .map((other) =>
      other.start < start
        ? quote.slice(other.start + other.text.length, start)
        : quote.slice(start + text.length, other.start),
    );

/** The reader's spans, as threads of the record. */
function threadsRead(spans: Measured["spans"], threads: readonly Thread[]): Thread[] {
  return spans.flatMap(({ text: read }) => {
    const text = read.trim().replace(/[.,;]$/, "");
    const home = threads.find(({ quote }) => quote.includes(text));
    const keys = terms(text);
    if (!home || keys.length === 0 || keys.length > LONGEST_NAME || /[:()]/.test(text)) return [];
    // A name with a clause around it is offered already, by itself.
    const isWordy = text.split(" ").filter((word) => /^\p{Ll}/u.test(word) && terms(word).length > 0).length > 1;
    const isClause = clausesUpTo(text, text.length).some(({ fragment }) => !fragment);
    if (
      (isWordy || isClause) &&
      threads.some((thread) => thread.named && text !== thread.text && text.includes(thread.text))
    )
      return [];
    const named = threads.some((thread) => thread.named && text.endsWith(thread.text));
    return { ...home, text, start: home.quote.indexOf(text), terms: keys, key: keyOf(keys), named };
  });
}

/** The cosine of a role with a sentence that has nothing to do with it, and how far above that one that implies it is. */
const IMPLYING = { floor: 0.3, range: 0.2 };

/** How far a sentence gives a name a role in other words, from 0 to about 1: "I pay my rent to Pavel", for a landlord. */
async function implication({ voiced }: Analysis, { quote, text }: Thread, models: LocalModels): Promise<number> {
  const [role, said] = (await models.embed([describedBy(voiced), withoutName(quote, text)])) ?? [];
  return role && said ? Math.max(0, dot(role, said) - IMPLYING.floor) / IMPLYING.range : 0;
}

/** Every name that the records might give to a description of `question`. Those of `used` gave an earlier hop its own. */
export async function bridgesOf(
  question: string,
  description: Description,
  used: readonly string[],
  { asked, records, models }: Reading,
): Promise<Bridge[]> {
  const asking = analyseAsked({ ...asked, question: askingFor(description), history: [] }, records);
  const anchor = terms(description.anchor ?? "");
  const role = terms(description.text).filter((term) => !anchor.includes(term));
  const described = terms(description.text);
  const known = new Set(terms(question));
  const beyond = [...known].filter((term) => !described.includes(term));
  const speakers = speakersOf(records).map((speaker) => keyOf(terms(speaker)));
  const isNew = (thread: Thread) => !used.includes(thread.quote) && !thread.terms.every((term) => known.has(term));
  const isOwn = ({ speaker }: MemoryRecord) =>
    speaker === undefined
      ? description.anchor === ""
      : asking.subjects.includes(speaker) ||
        (description.anchor === "" && asking.subjects.length === 0 && !isAssistant(speaker));

  const isChatty = (record: MemoryRecord) => isOwn(record) && outlineOf(record).threads.length > CHATTY;
  const holdsRole = (record: MemoryRecord) => shareOf(role, outlineOf(record).terms) > 0;

  const rated = records
    // The weights all but rule these out, and reading them would take a large part of an answer's time.
    .filter((record) => !isChatty(record) || holdsRole(record))
    .filter(
      (record) => description.anchor === undefined || isOwn(record) || (anchor.length > 0 && speaksOf(record, anchor)),
    )
    .map((record) => {
      const { threads, terms: held, opening } = outlineOf(record);
      const fresh = threads.filter(isNew);
      const names = fresh.some(({ named, key }) => named && !speakers.includes(key));
      const about = anchor.length > 0 && opening.includes(keyOf(anchor.slice(0, OPENING_TERMS)));
      const place = -Math.log1p(records.indexOf(record));
      return {
        record,
        threads,
        fresh,
        names,
        about,
        place,
        worth: shareOf(role, held) + Number(names) + Number(about) + place * PLACE_WORTH,
      };
    })
    .filter(({ fresh }) => fresh.length > 0)
    .sort((a, b) => b.worth - a.worth);
  const ownsRole = ({ text }: MemoryRecord) =>
    possessionsIn(text).some(({ own, things }) => own && shareOf(role, things) === 1);
  const naming = rated.slice(SHORTLIST).filter(({ record, names }) => isOwn(record) && (names || ownsRole(record)));

  const bridges: Bridge[] = [];
  let room = READ.all;
  for (const { record, threads, fresh, about, place } of [...rated.slice(0, SHORTLIST), ...naming.slice(0, NAMING)]) {
    const passage = excerpt(record.text, description.text, READ.each);
    room -= passage.length / CHARACTERS_PER_TOKEN;
    const wording = isOwn(record) ? asking.voiced : asking.text;
    const { logit, spans } =
      room >= 0 ? await measure(wording, record, passage, models) : { logit: undefined, spans: [] };
    const read = threadsRead(spans, threads).filter(
      (thread) => isNew(thread) && !thread.terms.some((term) => described.includes(term)),
    );
    const isPlain = ({ named, beside }: Thread) => named || shareOf(role, beside) > 0 || threads.length < CHATTY;
    const offered = [...fresh.filter(isPlain), ...read];
    for (const thread of offered.filter(({ key }, at) => offered.findIndex((other) => other.key === key) === at)) {
      const { quote, text, key, start } = thread;
      const onward = records.filter((other) => other !== record && speaksOf(other, thread.terms));
      const exact = spans.find((span) => keyOf(terms(span.text)) === key);
      const overlapping = exact ?? spans.find((span) => span.text.includes(text));
      const gaps = gapsTo(role, thread, threads);
      const equated = gaps.some(equates) || introducesName(quote.slice(0, start));
      const mayImply = isOwn(record) && thread.named && !speakers.includes(key) && !holdsRole(record);
      // Whoever types no capitals gives names none: "my landlord is pavel".
      const isUncapitalised =
        isOwn(record) && gaps.some(equates) && quote === quote.toLowerCase() && quote.endsWith(text);
      const signals = {
        bias: 1,
        implies: mayImply && readsAsEnglish(wording) ? await implication(asking, thread, models) : 0,
        outer: description.outer,
        bare: description.bare,
        owned: description.owned,
        loose: description.anchor === undefined,
        place,
        about,
        spoken: isOwn(record),
        personal: isOwn(record) && isFirstPerson(pronounsIn(quote)),
        role: shareOf(role, thread.beside),
        roleInRecord: shareOf(role, outlineOf(record).terms),
        anchorBeside: anchor.length > 0 && shareOf(anchor, thread.beside) === 1,
        // A record that tells all that is asked is the answer, and no hop.
        tellsRest: shareOf(beyond, thread.beside),
        named: thread.named || isUncapitalised,
        partOfName: read.some((other) => other.named && other.key !== key && other.key.includes(key)),
        speaker: speakers.includes(key),
        equated,
        equatedName: thread.named && equated,
        near: 1 / (1 + Math.min(...gaps.map(({ length }) => length)) / HALF_NEAR),
        ...standingOf(quote, thread),
        opener: start === 0 && !thread.named,
        chatty: isChatty(record),
        few: 1 / Math.sqrt(threads.length),
        unread: logit === undefined,
        match: scaled(logit ?? 0),
        readExactly: exact !== undefined,
        readFirst: overlapping !== undefined && overlapping === spans[0],
        margin: overlapping ? Math.max(0, 1 + scaled(overlapping.margin)) : 0,
        leadsOn: onward.length > 0,
        crowd: Math.log1p(onward.length),
        opens: onward.some((other) => outlineOf(other).opening.startsWith(key)),
        onwardCovers: Math.max(0, ...onward.map((other) => shareOf(beyond, outlineOf(other).terms))),
        onwardPlace: onward[0] ? 1 / Math.sqrt(1 + records.indexOf(onward[0])) : 0,
      };
      if (canBeName(thread, signals, { role, beyond }) && !isRestated(record, thread, records))
        bridges.push({ description, record, quote, text, signals });
    }
  }
  return bridges;
}
