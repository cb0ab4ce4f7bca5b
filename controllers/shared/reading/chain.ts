import { sameThing } from "../../../core/atoms.js";
import { descriptionDepth } from "../../../core/english/descriptions.js";
import { pronounsIn } from "../../../core/english/pronouns.js";
import type { Analysis } from "../../../core/english/question.js";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import type { LocalModels } from "../../../models/judgment.js";
import { type Asked, analyseAsked } from "../asked.js";
import { citedAmong } from "../citations.js";
import { noAnswer } from "../draft.js";
import { MAX_HOPS } from "../trails/follow.js";
import { outlineOf, speaksOf } from "../trails/threads.js";
import { rated } from "./confidence.js";
import { readFact } from "./fact.js";
import { findHop, type Hop } from "./hops.js";
import type { Finding, Reading } from "./reading.js";
import { doubtedIfUntied } from "./ties.js";

/** A hop at least this likely is believed, even if it leads nowhere. */
export const LIKELY = 0.5;
/** Where memory seems not to answer a question about a speaker, a guess through a doubtful hop must be this sure. */
const WORTH_GUESSING = 0.3;

/** People say "my" of everything, so a question about a speaker finds some doubtful hop whether it needs one or not. */
export const isOfSpeaker = ({ subjects }: Analysis): boolean => subjects.length > 0;

/** Whether a chance is too slight to guess on. No hop that fails this is taken, since no answer is surer than its hops. */
const isIdleGuess = (question: Analysis, chance = 0): boolean => isOfSpeaker(question) && chance < WORTH_GUESSING;

async function traced(reading: Reading) {
  const chain: Hop[] = [];
  const ruledOut: string[] = [];
  const question = analyseAsked({ ...reading.asked, history: [] }, reading.records);
  while (chain.length < MAX_HOPS) {
    const found = await findHop(chain.at(-1)?.question ?? question.text, chain, reading);
    ruledOut.push(...found.ruledOut);
    if (!found.hop || isIdleGuess(question, found.hop.confidence)) break;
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
  const repeats = ({ name, description }: Hop) =>
    sameThing(name, end.answer ?? "") || end.answer?.toLowerCase().startsWith(description.toLowerCase());
  if (end.answer === null || chain.some(repeats)) return undefined;
  const citations = [...end.citations, ...chain.map(({ citation }) => citation)];
  const confidence = Math.min(...chain.map((each) => each.confidence));
  const cited = citedAmong(reading.records, citations);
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
  if (!hop) return doubtedIfUntied(question, plain, reading);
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
      const { confidence = 0 } = rated(end);
      if (plain.answer === null && first.confidence < LIKELY && isIdleGuess(question, confidence)) return plain;
      // The sentence that a common noun came from may give the answer itself: "My rent is £900 a month".
      const answersItself = ({ id }: Citation) =>
        !first.named && id === first.citation.id && !sameThing(plain.answer ?? "", first.name);
      const isOther = plain.citations.every(
        (cited) => answersItself(cited) || !idsOf(end.citations).includes(cited.id),
      );
      return isOther && (rated(plain).confidence ?? 0) > confidence ? plain : end;
    }
    if (hop.confidence >= LIKELY && !hop.bare) break;
    standing = standing.slice(0, -1);
  }
  return readPlainly(question, reading, ruledOut, standing.at(-1));
}
