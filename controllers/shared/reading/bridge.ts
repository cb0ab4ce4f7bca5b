/** The words of a record that may be the name of something that a question only describes. */

import { clausesUpTo } from "../../../core/english/clauses.js";
import {
  type Description,
  describedBy,
  equates,
  introducesName,
  withoutName,
} from "../../../core/english/descriptions.js";
import { readsAsEnglish } from "../../../core/english/language.js";
import { standingOf } from "../../../core/english/mentions.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { type MemoryRecord, perRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { LocalModels, ReadSpan } from "../../../models/judgment.js";
import { excerpt } from "../prompt-budget.js";
import { isRestated, keyOf, outlineOf, speaksOf, type Thread } from "../trails/threads.js";
import { CHATTY, type Sought, type Source, sourcesOf } from "./bridge-sources.js";
import { canBeName } from "./false-names.js";
import { BRIDGE } from "./hop-weights.js";
import type { Reading } from "./reading.js";
import { type Signals, scaled, weigh } from "./signals.js";

/** The tokens that the models read for one description, of each record and in all. */
const READ = { each: 110, all: 150 };
const CHARACTERS_PER_TOKEN = 4;
/**
 * A turn is read only if one of its names has these log odds unread. Of 800 turns under it in the fit's conversations,
 * reading raised none above -1.
 */
const WORTH_READING = -5;
/** Longer spans are no names. */
const LONGEST_NAME = 7;
/** A name this many characters from its role counts as half as near as one beside it. */
const HALF_NEAR = 20;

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

const wordingFor = ({ signals }: Source, { asking }: Sought) => (signals.spoken ? asking.voiced : asking.text);

/** The signs of a name that need no reader. */
async function signsOf(thread: Thread, source: Source, sought: Sought, { records, models }: Reading) {
  const { quote, text, key, start, named, beside } = thread;
  const { description, asking, anchor, role, beyond, speakers } = sought;
  const { spoken, roleInRecord } = source.signals;
  const onward = records.filter((other) => other !== source.record && speaksOf(other, thread.terms));
  const gaps = gapsTo(role, thread, source.threads);
  const equated = gaps.some(equates) || introducesName(quote.slice(0, start));
  const speaker = speakers.includes(key);
  const mayImply = spoken && named && !speaker && !roleInRecord && readsAsEnglish(asking.voiced);
  // Whoever types no capitals gives names none: "my landlord is pavel".
  const isUncapitalised = spoken && gaps.some(equates) && quote === quote.toLowerCase() && quote.endsWith(text);
  return {
    ...source.signals,
    ...standingOf(quote, thread),
    bias: 1,
    implies: mayImply ? await implication(asking, thread, models) : 0,
    outer: description.outer,
    bare: description.bare,
    owned: description.owned,
    loose: description.anchor === undefined,
    personal: spoken && isFirstPerson(pronounsIn(quote)),
    role: shareOf(role, beside),
    anchorBeside: anchor.length > 0 && shareOf(anchor, beside) === 1,
    // A record that tells all that is asked is the answer, and no hop.
    tellsRest: shareOf(beyond, beside),
    named: named || isUncapitalised,
    speaker,
    equated,
    equatedName: named && equated,
    near: 1 / (1 + Math.min(...gaps.map(({ length }) => length)) / HALF_NEAR),
    opener: start === 0 && !named,
    leadsOn: onward.length > 0,
    crowd: Math.log1p(onward.length),
    opens: onward.some((other) => outlineOf(other).opening.startsWith(key)),
    onwardCovers: Math.max(0, ...onward.map((other) => shareOf(beyond, outlineOf(other).terms))),
    onwardPlace: onward[0] ? 1 / Math.sqrt(1 + records.indexOf(onward[0])) : 0,
  };
}

/** What the reader and the cross-encoder add to those. `read` is the reader's spans, as threads. */
function readSignsOf({ key, text }: Thread, { logit, spans }: Measured, read: readonly Thread[]) {
  const exact = spans.find((span) => keyOf(terms(span.text)) === key);
  const overlapping = exact ?? spans.find((span) => span.text.includes(text));
  return {
    partOfName: read.some((other) => other.named && other.key !== key && other.key.includes(key)),
    unread: logit === undefined,
    match: scaled(logit ?? 0),
    readExactly: exact !== undefined,
    readFirst: overlapping !== undefined && overlapping === spans[0],
    margin: overlapping ? Math.max(0, 1 + scaled(overlapping.margin)) : 0,
  };
}

/** The names that one record offers. The models read it only if they are given its `passage`. */
async function bridgesIn(source: Source, passage: string | undefined, sought: Sought, reading: Reading) {
  const { record, threads, fresh } = source;
  const { description, role, isNew } = sought;
  const met = new Set<string>();
  async function namesAmong(offered: readonly Thread[]) {
    const names = [];
    for (const thread of offered.filter(({ key }) => !met.has(key) && met.add(key))) {
      const signs = await signsOf(thread, source, sought, reading);
      if (canBeName(thread, signs, sought) && !isRestated(record, thread, reading.records))
        names.push({ thread, signs });
    }
    return names;
  }

  const isPlain = ({ named, beside }: Thread) => named || shareOf(role, beside) > 0 || threads.length < CHATTY;
  const plain = await namesAmong(fresh.filter(isPlain));
  // In a document, the reader often finds a name that nothing else does.
  const isPromising = record.speaker === undefined || plain.some(({ signs }) => weigh(signs, BRIDGE) >= WORTH_READING);
  const measured =
    passage !== undefined && isPromising
      ? await measure(wordingFor(source, sought), record, passage, reading.models)
      : { spans: [] };
  const described = terms(description.text);
  const read = threadsRead(measured.spans, threads).filter(
    (thread) => isNew(thread) && !thread.terms.some((term) => described.includes(term)),
  );
  return [...plain, ...(await namesAmong(read))].map(({ thread, signs }): Bridge => {
    const signals = { ...signs, ...readSignsOf(thread, measured, read) };
    return { description, record, quote: thread.quote, text: thread.text, signals };
  });
}

/** Every name that the records might give to a description. */
export async function bridgesOf(sought: Sought, reading: Reading): Promise<Bridge[]> {
  const bridges: Bridge[] = [];
  let room = READ.all;
  for (const source of sourcesOf(sought, reading.records)) {
    const passage = excerpt(source.record.text, sought.description.text, READ.each);
    room -= passage.length / CHARACTERS_PER_TOKEN;
    bridges.push(...(await bridgesIn(source, room >= 0 ? passage : undefined, sought, reading)));
  }
  return bridges;
}
