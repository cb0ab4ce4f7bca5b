import { toFilter } from "../../controllers/chain-of-table/filters.js";
import { readPlan } from "../../controllers/chain-of-table/read-plan.js";
import { asksAgain, type Occasion } from "../../controllers/context/query.js";
import { relevantTo } from "../../controllers/context/relevant.js";
import { revisionsOf } from "../../controllers/context/revisions.js";
import { suggestSearches } from "../../controllers/context/searches.js";
import { EVIDENCE, mergeEvidence } from "../../controllers/shared/evidence.js";
import { gathered, wantsGathering, wideSearch } from "../../controllers/shared/gather.js";
import { repeatsLast } from "../../controllers/shared/repeats.js";
import { accountAsked } from "../../core/english/account/request.js";
import { sidesOf } from "../../core/english/compared-things.js";
import { request } from "../../core/english/conversation/topic.js";
import { isAssistant } from "../../core/english/people.js";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import { withHops } from "../hops.js";
import { searchPastRepeats } from "../retrieve.js";
import type { Run } from "../runtime/run.js";

/** The search asks for one record for this many tokens of the block, which is more than can fit. */
const TOKENS_PER_RECORD = 20;
const MOST_RECORDS = 1_000;
/** Records that a follow-up search asks for, and that a chat model is shown. */
const FEW = 10;
/** In characters. What a longer message asks is searched for by itself too, since the rest would drown it. */
const LONG = 400;

/** The turns of the conversation that a question names by its time, as in "What did we decide yesterday?". */
async function namedConversation(run: Run, turn: Occasion, k: number): Promise<MemoryRecord[]> {
  const { namesConversation, chain, topic, question } = readPlan(turn);
  const steps = chain.filter(({ column }) => column !== "speaker");
  if (!namesConversation) return [];
  const sessions = steps.some((step) => "intervals" in step) ? await run.memory.sessions() : [];
  const period = steps.find((step) => step.column === "date")?.ranges;
  const filter = { and: steps.map((step) => toFilter(step, { sessions, speakers: [], clock: turn.clock, period })) };
  if (topic.firm && topic.words.length > 0) {
    return relevantTo(question, await run.memory.search(question, { k: FEW, filter }));
  }
  const turns = await run.memory.scan({ kind: "turn", ...filter }, k);
  return turns.toSorted((a, b) => Number(isAssistant(a.speaker)) - Number(isAssistant(b.speaker)));
}

async function searchEach(run: Run, queries: readonly string[]): Promise<MemoryRecord[]> {
  const lists = queries.map(async (text) => relevantTo(text, await run.memory.search(text, { k: FEW })));
  return interleave(await Promise.all(lists));
}

function newsFor(turn: Occasion): (record: MemoryRecord) => boolean {
  const isRepeat = asksAgain(turn.question);
  return (record) => !isRepeat(record) && !turn.isKnown(record);
}

/** The records that bear on a turn, best first, and all that the first search returned. No local model but the embedder runs. */
export async function findRelevant(run: Run, turn: Occasion & { tokens: number }) {
  const { query, question, tokens } = turn;
  const isNews = newsFor(turn);
  const k = Math.min(MOST_RECORDS, Math.max(2 * EVIDENCE, Math.ceil(tokens / TOKENS_PER_RECORD)));
  const searched = (await searchPastRepeats(run, query, { k })).filter(isNews);
  let ranked = relevantTo(query, searched);

  const topic = accountAsked(question)?.topic;
  if (topic) {
    // The user's own turns tell the story of a topic in far fewer words than the replies do.
    const told = await run.memory.search(topic, { k, filter: { not: { speaker: "assistant" } }, once: true });
    ranked = distinct([...relevantTo(topic, told), ...ranked]);
  } else if (ranked.length > 0 && wantsGathering(turn)) {
    const held = ranked.slice(0, EVIDENCE);
    const wide = wideSearch(turn, held);
    const found = wide.filter ? relevantTo(query, await run.memory.search(query, wide)) : ranked;
    ranked = distinct([...gathered(held, found).map(({ record }) => record), ...ranked]);
  }
  const parts = [...sidesOf(question), ...(question.length > LONG ? [request(question)] : [])];
  ranked = distinct(interleave([ranked, await searchEach(run, parts)]));
  ranked = distinct([...(await namedConversation(run, turn, k)), ...ranked]).filter(isNews);
  const best = ranked.slice(0, FEW);
  const widened = await withHops(run, query, best, 2 * FEW);
  const revisions = revisionsOf(query, widened, isNews);
  const leading = distinct([...widened.slice(0, best.length), ...ranked]);
  // Only the likeliest revision of a record goes in with it. The others take their turn.
  const all = mergeEvidence(leading, widened.slice(best.length));
  return { searched, revisions, ranked: repeatsLast(all.filter(isNews)) };
}

/** Adds what a chat model's own searches find. */
export async function withSuggested(
  run: Run,
  turn: Occasion,
  ranked: readonly MemoryRecord[],
): Promise<MemoryRecord[]> {
  const { question, history, clock } = turn;
  const records = run.fit(ranked.slice(0, FEW));
  const { searches } = await run.judge(suggestSearches, { question, history, clock, records });
  const found = await searchEach(
    run,
    searches.filter((text) => text.trim()),
  );
  return mergeEvidence(ranked, found.filter(newsFor(turn)));
}
