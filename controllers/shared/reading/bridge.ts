import { type Description, descriptionsAskedAbout, endOf } from "../../../core/english/descriptions.js";
import { namesIn, openingSubject, opensWithNoName } from "../../../core/english/names.js";
import { analyse } from "../../../core/english/question.js";
import { analyseSentence } from "../../../core/english/sentence.js";
import { sentences } from "../../../core/english/sentences.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { Clock } from "../../../core/time/resolve.js";
import type { LocalModels } from "../../../models/judgment.js";
import type { Hop } from "./hops.js";

/** Sentences with a name in them that the cross-encoder reads for one description. */
const SHORTLIST = 6;
/** The least logit at which a sentence is taken to name what is described. */
const LEAST_MATCH = 0;
/** The least at which a sentence that shares the description's words is. Unrelated sentences score about -10. */
const LEAST_PLAUSIBLE = -6;
const LONGEST_SENTENCE = 400;

/** The sentences that bring in a name which the question does not have. */
function namings(question: string, records: readonly MemoryRecord[]) {
  const known = new Set(terms(`${question} ${speakersOf(records).join(" ")}`));
  const small = new Set(records.flatMap(({ text }) => text.match(/\b\p{Ll}+/gu) ?? []));
  return records.flatMap((record) =>
    sentences(record.text).flatMap(({ text: own, end }, place, all) => {
      const { continues, asks } = analyseSentence(own);
      const before = continues ? all[place - 1] : undefined;
      const text = before ? record.text.slice(before.start, end) : own;
      if (asks || text.length > LONGEST_SENTENCE) return [];
      const subject = openingSubject(text);
      const opening = subject && !small.has(subject.toLowerCase()) ? [subject] : [];
      const names = [...new Set([...namesIn(text).map((name) => name.text), ...opening])].filter(
        (name) => terms(name).length > 0 && !terms(name).some((key) => known.has(key)),
      );
      return names.length > 0 ? { record, text, names } : [];
    }),
  );
}
type Naming = ReturnType<typeof namings>[number];

const voiced = (speaker: string | undefined, text: string) => (speaker ? `${speaker}: ${text}` : text);

/** The sentence that best names a description, if any does. */
async function bestNaming(question: string, description: Description, among: readonly Naming[], models: LocalModels) {
  const wanted = new Set(terms(question.slice(description.start, description.ends.at(-1)?.end)));
  const shared = ({ text }: Naming) => terms(text).filter((key) => wanted.has(key)).length;
  const shortlist = among.toSorted((a, b) => shared(b) - shared(a)).slice(0, SHORTLIST);
  const probes = shortlist.map(({ text }) => question.slice(description.start, endOf(description, text)));
  let best: (Naming & { phrase: string; logit: number }) | undefined;
  for (const phrase of new Set(probes)) {
    const asked = shortlist.filter((_, place) => probes[place] === phrase);
    const passages = asked.map(({ record, text }) => voiced(record.speaker, text));
    const logits = (await models.rerank(`Who is ${phrase}?`, passages)) ?? [];
    for (const [place, naming] of asked.entries()) {
      const logit = logits[place] ?? Number.NEGATIVE_INFINITY;
      if (logit > (best?.logit ?? LEAST_MATCH)) best = { ...naming, phrase, logit };
    }
  }
  return best;
}

/** Shared words and a capital letter make many false hops, so the cross-encoder has a veto. */
export async function isPlausible(hop: Hop, records: readonly MemoryRecord[], models: LocalModels): Promise<boolean> {
  const { id, quote } = hop.citation;
  if (quote.lastIndexOf(hop.name) === 0 && opensWithNoName(quote)) return false;
  const speaker = records.find((record) => record.id === id)?.speaker;
  const [logit = 0] = (await models.rerank(`Who is ${hop.description}?`, [voiced(speaker, quote)])) ?? [];
  return logit > LEAST_PLAUSIBLE;
}

/**
 * A hop that the wording does not give away, as from "the man who bought the piano" to "I sold my piano to Gustav".
 * The cross-encoder picks the sentence, and the reader must find a name in it.
 */
export async function findBridge(
  question: string,
  records: readonly MemoryRecord[],
  clock: Clock,
  models: LocalModels,
): Promise<Hop | undefined> {
  const descriptions = descriptionsAskedAbout(question);
  if (descriptions.length === 0) return undefined;
  const { subjects } = analyse(question, clock, speakersOf(records));
  const among = namings(question, records).filter(
    ({ record: { speaker } }) => !speaker || subjects.length === 0 || subjects.includes(speaker),
  );
  for (const description of descriptions) {
    const best = await bestNaming(question, description, among, models);
    if (!best) continue;
    const { phrase, text, names, record } = best;
    const span = (await models.read(`Who is ${phrase}?`, [text]))?.[0]?.[0];
    const name = span && names.find((other) => text.slice(span.start, span.end).includes(other));
    if (!name) continue;
    const rewritten = question.slice(0, description.start) + name + question.slice(description.start + phrase.length);
    const hop = { description: phrase, name, citation: { id: record.id, quote: text }, question: rewritten };
    if (await isPlausible(hop, records, models)) return hop;
  }
  return undefined;
}
