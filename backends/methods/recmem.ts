import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { derive } from "../../core/derive.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { outlined } from "./parts/abridge.js";
import { toDraft } from "./parts/facts.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";
import { neighbours } from "./parts/pairs.js";
import { wording } from "./parts/reconcile.js";
import { episodesAndFacts } from "./parts/tiers.js";
import { citedTurns, episodeFrom } from "./parts/turns.js";
import type { Work } from "./parts/work.js";
import { asMessages, enlarge, followUps, type Gate, recurring, withReplies } from "./recmem/gate.js";
import { continueEpisode, refineFacts, writeEpisodes } from "./recmem/judgments.js";

export interface RecmemOptions extends MethodOptions, Partial<Gate> {
  /** Also draws facts from the turns that continue an episode. Default: `false`, as in the paper. */
  refineFollowUps?: boolean;
}

/**
 * With the default embedder fewer than 1 in 100 pairs of a conversation's turns are this close, and a quarter of all
 * turns end up in a cluster (two LoCoMo conversations). At 0.5 it is nearly half, and at 0.6 a tenth.
 */
const SIMILARITY = 0.55;
/** The paper reads 5 episodes and 10 facts beside 10 turns. */
const SHARE = 0.6;

/** Stages the facts that episodes leave out. Nothing is ever replaced: a contradiction is one more dated fact. */
async function refine(work: Work, episodes: MemoryRecord[], turns: MemoryRecord[]): Promise<void> {
  if (episodes.length === 0) return;
  const known = await neighbours(work, episodes, { filter: { kind: "fact" }, k: 10 });
  const { facts } = await work.judge(refineFacts, { episodes, known, turns });
  const held = new Set([...known, ...work.staged.values()].filter(({ kind }) => kind === "fact").map(wording));
  for (const fact of facts.map((stated) => toDraft("fact", stated, turns))) {
    if (!held.has(wording(fact))) work.put(fact);
    held.add(wording(fact));
  }
}

async function consolidate(work: Work, messages: MemoryRecord[]): Promise<void> {
  const turns = await withReplies(messages, work);
  const { episodes } = await work.judge(writeEpisodes, { turns });
  const written = episodes.map((stated) => work.put(episodeFrom(stated.text, stated.turns, turns)));
  await refine(work, written, turns);
}

/** Rewrites an episode in place, if the model finds that any of the turns continue it. */
async function extend(work: Work, episode: MemoryRecord, messages: MemoryRecord[], refines: boolean): Promise<void> {
  const turns = await withReplies(messages, work);
  const { continued } = await work.judge(continueEpisode, { episode: [episode], turns });
  if (!continued) return;
  const taken = citedTurns(continued.text, continued.turns, turns);
  const rewritten = work.put(derive("episode", continued.text, [episode, ...taken], { id: episode.id }));
  await enlarge(work, rewritten);
  if (refines) await refine(work, [rewritten], taken);
}

/** RecMem: a model sees only the topics that keep returning, and writes episodes and facts about those. */
export function recmem(store: Store, options: RecmemOptions = {}): MethodMemory {
  const { similarity, count, refineFollowUps, ...common } = methodOptions("recmem", options, {
    similarity: z.number().min(0).max(1).default(SIMILARITY),
    count: z.int().min(1).max(50).default(5),
    refineFollowUps: z.boolean().default(false),
  });
  const gate = { similarity, count };
  return methodMemory(store, common, {
    name: "recmem",
    batch: 30,
    spansSessions: true,
    shown: outlined,
    fillsPrompt: true,
    async apply(unit, work) {
      const turns = (await asMessages(unit, work)).filter(({ id }) => idsOf(unit).includes(id));
      const continuing = await followUps(turns, work, gate);
      await Promise.all(continuing.map(({ episode, turns }) => extend(work, episode, turns, refineFollowUps)));
      const clusters = await recurring(turns, work, gate);
      await Promise.all(clusters.map((cluster) => consolidate(work, cluster)));
    },
    search: (search) => episodesAndFacts(search, SHARE),
  });
}
