import { pronounsIn } from "../../../core/english/pronouns.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { LocalModels } from "../../../models/judgment.js";
import type { Asked } from "../asked.js";
import type { Draft } from "../draft.js";
import { findBridge, isPlausible } from "./bridge.js";
import { findHop, type Hop, MAX_HOPS, mentioning } from "./hops.js";

/** Puts names to what a question describes, hop after hop: by shared wording if it can, and else by the small models. */
export async function followChain(asked: Asked, records: readonly MemoryRecord[], models: LocalModels): Promise<Hop[]> {
  const chain: Hop[] = [];
  while (chain.length < MAX_HOPS) {
    const question = chain.at(-1)?.question ?? asked.question;
    const worded = findHop(question, records, asked.clock);
    const holds = worded && (await isPlausible(worded, records, models));
    const hop = holds ? worded : await findBridge(question, records, asked.clock, models);
    if (!hop || chain.some(({ name }) => name === hop.name)) break;
    chain.push(hop);
  }
  return chain;
}

/** The records that name a hop's end, and the replies to them that go on with "he" or "she". */
export function about(hop: Hop, records: readonly MemoryRecord[]): MemoryRecord[] {
  const naming = mentioning(hop, records);
  const follows = ({ session, sequence = Number.NaN, text }: MemoryRecord) =>
    pronounsIn(text).individual > 0 &&
    naming.some((other) => other.session === session && other.sequence === sequence - 1);
  return records.filter((record) => naming.includes(record) || follows(record));
}

/** The sentences that gave a chain its names cannot also be the answer at its end. */
export const advances = ({ citations }: Draft, chain: readonly Hop[]): boolean =>
  citations.some(({ quote }) => !chain.some(({ citation }) => citation.quote.includes(quote)));
