import { sameThing } from "../../../core/atoms.js";
import { descriptionDepth, descriptionsIn, nestsDescription } from "../../../core/english/descriptions.js";
import { pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { subjectAt } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Asked, analyseAsked } from "../asked.js";
import { noAnswer } from "../draft.js";
import { MAX_HOPS } from "../trails/follow.js";
import { outlineOf, speaksOf } from "../trails/threads.js";
import { rated } from "./confidence.js";
import { readFact } from "./fact.js";
import { findHop, type Hop } from "./hops.js";
import type { Finding, Reading } from "./reading.js";

/** A hop at least this likely is believed, even if it leads nowhere. */
export const LIKELY = 0.5;
/** Where memory seems not to answer a question about a speaker, a guess through a doubtful hop must be this sure. */
const WORTH_GUESSING = 0.3;
/** Stands for the missing hop, where an answer is about somebody to whom none leads. */
const UNTIED_CONFIDENCE = 0.4;

/** People say "my" of everything, so a question about a speaker finds some doubtful hop whether it needs one or not. */
export const isOfSpeaker = ({ subjects }: Analysis): boolean => subjects.length > 0;

async function traced(reading: Reading) {
  const chain: Hop[] = [];
  const ruledOut: string[] = [];
  const question = analyseAsked({ ...reading.asked, history: [] }, reading.records);
  const least = isOfSpeaker(question) ? WORTH_GUESSING : 0;
  while (chain.length < MAX_HOPS) {
    const found = await findHop(chain.at(-1)?.question ?? question.text, chain, reading);
    ruledOut.push(...found.ruledOut);
    if (!found.hop || found.hop.confidence < least) break;
    chain.push(found.hop);
  }
  return { chain, ruledOut };
}

/** Puts names to what a question describes, hop after hop, each with its latest value. */
export const followChain = async (
  asked: Asked,
  records: readonly MemoryRecord[],
  models: LocalModels,
): Promise<Hop[]> => (await traced({ asked, records, models })).chain;

/** The records that name a hop's end, and the replies to them that go on with "he" or "she". */
function about({ name }: Hop, records: readonly MemoryRecord[]): MemoryRecord[] {
  const keys = terms(name);
  // "The old cannery" goes on as "the cannery".
  const head = /\p{Lu}/u.test(name) ? keys : keys.slice(-1);
  const naming = records.filter((record) => speaksOf(record, head));
  const follows = ({ session, sequence = Number.NaN, text }: MemoryRecord) =>
    pronounsIn(text).individual > 0 &&
    naming.some((other) => other.session === session && other.sequence === sequence - 1);
  return records.filter((record) => naming.includes(record) || follows(record));
}

/** A finding, and the hops that it rests on. */
export type Chained = Finding & { chain?: Hop[] };

/** Reads what is asked of a chain's last name. The finding's `confidence` is that of the weakest hop. */
async function readEnd(chain: Hop[], reading: Reading): Promise<Chained | undefined> {
  const hop = chain.at(-1) as Hop;
  const asked = { ...reading.asked, question: hop.question, history: [] };
  // A sentence that gave the chain a name cannot also be the answer at its end.
  const isSpent = ({ text }: MemoryRecord) => chain.some(({ citation }) => citation.quote === text.trim());
  const records = about(hop, reading.records).filter((record) => !isSpent(record));
  if (records.length === 0) return undefined;
  const question = analyseAsked(asked, records);
  const end = await readFact(question, { ...reading, asked, records }, { narrowed: true });
  if (end.answer === null || chain.some(({ name }) => sameThing(name, end.answer ?? ""))) return undefined;
  const citations = [...end.citations, ...chain.map(({ citation }) => citation)];
  const confidence = Math.min(...chain.map((each) => each.confidence));
  const cited = reading.records.filter(({ id }) => idsOf(citations).includes(id));
  const route = {
    weakest: Math.log(confidence),
    hops: chain.length - 1,
    unnamed: descriptionDepth(hop.question) > 0,
    // A long record offers many more wrong names and answers than a short one.
    wordy: Math.log(Math.max(...cited.map((record) => outlineOf(record).terms.size)) / 5),
    spoken: cited.some(({ speaker }) => speaker !== undefined),
  };
  return {
    ...end,
    citations,
    confidence,
    route,
    chain,
  };
}

/** The share of a question's topic that a sentence must hold to answer it with no hop. */
const WHOLE_QUESTION = 0.75;
const UNTIED = "Whether this is who was meant. Nothing ties the name to the question's description.";

/** Whether an answer comes from a record that has nothing of what the question describes. */
function isUntied(question: Analysis, { value }: Finding): boolean {
  const [description] = descriptionsIn(question.text);
  // "The author of Brand" is not somebody of whom a record tells without a word of Brand.
  if (
    value &&
    description?.anchor &&
    nestsDescription(question.text) &&
    !speaksOf(value.record, terms(description.anchor))
  )
    return true;
  const subject = value && subjectAt(value.quote, value.quote.indexOf(value.text ?? ""));
  if (!description || description.bare || !value?.record.speaker || subject?.kind !== "name") return false;
  const role = terms(description.text).filter((term) => !terms(description.anchor ?? "").includes(term));
  const isNamed = terms(subject.words).some((term) => terms(question.text).includes(term));
  return !isNamed && !role.some((term) => outlineOf(value.record).terms.has(term));
}

/** A document that tells only one half of a nested question gives the name in between, or a fact about another. */
function isHalfTold({ text, topic, pronouns }: Analysis, { citations }: Finding, { records }: Reading): boolean {
  const cited = records.filter(({ id }) => idsOf(citations).includes(id));
  const isOfDocuments = cited.length > 0 && cited.every(({ speaker }) => speaker === undefined) && pronouns.self === 0;
  const told = terms(citations.map(({ quote }) => quote).join(" "));
  return isOfDocuments && descriptionDepth(text) > 0 && shareOf(topic, told) < WHOLE_QUESTION;
}

/** Reads the question as it stands. `hop` is a name that memory gives, and of which it does not tell what is asked. */
async function readPlainly(
  question: Analysis,
  reading: Reading,
  ruledOut: readonly string[],
  hop?: Hop,
): Promise<Finding> {
  const repeats = (record: MemoryRecord, description: string) =>
    terms(description).every((term) => outlineOf(record).terms.has(term));
  // What is said of somebody whom memory rules out is no answer. Once a description has its name, only a record that
  // repeats the description can answer without that name.
  const records = reading.records.filter(
    (record) => !ruledOut.some((name) => speaksOf(record, terms(name))) && (!hop || repeats(record, hop.description)),
  );
  const plain = records.length > 0 ? await readFact(question, { ...reading, records }) : noAnswer(question.text);
  const isLoose = isUntied(question, plain) || isHalfTold(question, plain, reading);
  if (!hop) return isLoose ? { ...plain, gaps: [UNTIED], confidence: UNTIED_CONFIDENCE } : plain;
  // The gap sends a controller after the name.
  return plain.answer === null || plain.answer.includes(hop.name)
    ? noAnswer(hop.question)
    : { ...plain, gaps: [hop.question] };
}

/** Reads the answer at the end of the chain that a question describes, or the question as it stands if there is none. */
export async function readThroughChain(question: Analysis, reading: Reading): Promise<Chained> {
  const { chain, ruledOut } = await traced(reading);
  let standing = chain;
  for (let hop = standing.at(-1); hop; hop = standing.at(-1)) {
    const end = await readEnd(standing, reading);
    const [first = hop] = standing;
    if (end && first.confidence >= LIKELY && first.named) return end;
    if (end) {
      // The question may have needed no hop. A reading that only skips the hop, to the same record, does not show that.
      const plain = await readPlainly(question, reading, ruledOut);
      const isGuess = first.confidence < LIKELY && (rated(end).confidence ?? 0) < WORTH_GUESSING;
      if (plain.answer === null && isOfSpeaker(question) && isGuess) return plain;
      // The sentence that a common noun came from may give the answer itself: "My rent is £900 a month".
      const answersItself = ({ id }: Citation) =>
        !first.named && id === first.citation.id && !sameThing(plain.answer ?? "", first.name);
      const isOther = plain.citations.every(
        (cited) => answersItself(cited) || !idsOf(end.citations).includes(cited.id),
      );
      return isOther && (rated(plain).confidence ?? 0) > (rated(end).confidence ?? 0) ? plain : end;
    }
    if (hop.confidence >= LIKELY && !hop.bare) break;
    standing = standing.slice(0, -1);
  }
  return readPlainly(question, reading, ruledOut, standing.at(-1));
}
