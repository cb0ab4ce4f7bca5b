import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { z } from "zod";
import { auditClaims, type Claim, entityF1, figuresBeyond, hallucinationRate } from "../controllers/scaffold/audit.js";
import { compressRounds } from "../controllers/scaffold/compress.js";
import { Snapshot } from "../controllers/scaffold/context.js";
import { textOf } from "../controllers/scaffold/ground.js";
import { batches } from "../core/batches.js";
import { parse } from "../core/errors.js";
import { estimateTokens, Meter } from "../core/usage.js";
import { dot, unit } from "../core/vectors.js";
import { localEmbeddings } from "../models/local/embedder.js";
import { type ModelOption, resolveReasoner } from "../models/reasoner.js";
import type { Call, Rollout } from "./rollouts.js";

const Pair = z.object({ history: z.string().trim().min(1), snapshot: z.string() });
export type SnapshotPair = z.infer<typeof Pair>;

const WEIGHTS = { format: 0.1, similarity: 10, compression: 0.02 };
const SHORTEST_TOKENS = 100;
/** Within any embedder's window. */
const CHUNK_WORDS = 120;

/** The mean of a text's chunks, since a whole history overflows an embedder. */
async function meaningOf(text: string, embeddings: EmbeddingsInterface) {
  const pieces = batches(text.match(/\S{1,40}/g) ?? [], CHUNK_WORDS).map((piece) => piece.join(" "));
  const vectors = pieces.length > 0 ? await embeddings.embedDocuments(pieces) : [];
  return unit((vectors[0] ?? []).map((_, axis) => vectors.reduce((sum, vector) => sum + (vector[axis] ?? 0), 0)));
}

/** The paper's score for a snapshot, with its terms apart, since the last one favours snapshots that are too short. */
export async function snapshotReward(
  pair: SnapshotPair,
  {
    wellFormed = true,
    embeddings = localEmbeddings(),
  }: { wellFormed?: boolean; embeddings?: EmbeddingsInterface } = {},
) {
  const { history, snapshot } = parse(Pair, pair, "pair");
  const [whole, short] = [await meaningOf(history, embeddings), await meaningOf(snapshot, embeddings)];
  const rewards = {
    format: WEIGHTS.format * Number(wellFormed),
    similarity: WEIGHTS.similarity * (whole && short ? dot(whole, short) : 0),
    compression: (WEIGHTS.compression * estimateTokens(history)) / Math.max(estimateTokens(snapshot), SHORTEST_TOKENS),
  };
  return { reward: rewards.format + rewards.similarity + rewards.compression, rewards };
}

/** What a fold was shown, as plain text with each day given once. Keys and clock times would swamp its meaning. */
function historyOf({ messages }: Call): string {
  const lines = messages.find(({ role }) => role === "user")?.content.match(/^[^<\n].*/gm) ?? [];
  let day = "";
  const plain = (key: string, value: unknown) => {
    if (key !== "said") return value;
    const before = day;
    day = String(value).replace(/, \d+:\d+.*/, "");
    return day === before ? undefined : day;
  };
  return textOf(lines.map((line) => JSON.parse(line, plain)));
}

/** Every fold in some rollouts, scored and best first. Train on the head of the list. */
export async function scoreSnapshots(rollouts: readonly Rollout[], options: { embeddings?: EmbeddingsInterface } = {}) {
  const scored: (Call & SnapshotPair & Awaited<ReturnType<typeof snapshotReward>>)[] = [];
  const folds = rollouts.flatMap(({ calls }) => calls.filter(({ judgment }) => judgment === compressRounds.name));
  for (const call of folds) {
    const { data } = Snapshot.safeParse(call.output);
    const pair = {
      history: historyOf(call),
      snapshot: data ? [data.summary, ...data.open, ...data.facts.map(({ text }) => text)].join("\n") : call.reply,
    };
    scored.push({ ...call, ...pair, ...(await snapshotReward(pair, { ...options, wellFormed: data !== undefined })) });
  }
  return scored.sort((a, b) => b.reward - a.reward);
}

export interface SnapshotAudit {
  /** By rule: figures that only the snapshot gives, and that only the history gives. */
  figures: { invented: string[]; lost: string[] };
  /** By a chat model, where there is one. */
  judged?: { claims: Claim[]; hallucinationRate: number; entityF1: number };
}

/** Checks a snapshot against the history that it was written from. */
export async function auditSnapshot(
  pair: SnapshotPair,
  { model, fuzzy, signal }: { model?: ModelOption; fuzzy?: boolean; signal?: AbortSignal } = {},
): Promise<SnapshotAudit> {
  const texts = parse(Pair, pair, "pair");
  const { history, snapshot } = texts;
  const figures = { invented: figuresBeyond(snapshot, history), lost: figuresBeyond(history, snapshot) };
  const reasoner = await resolveReasoner(model);
  if (reasoner.kind === "local") return { figures };
  const { claims, historyEntities, snapshotEntities } = await reasoner.judge(auditClaims, texts, new Meter({}, signal));
  const f1 = entityF1(historyEntities, snapshotEntities, fuzzy);
  return { figures, judged: { claims, hallucinationRate: hallucinationRate(claims), entityF1: f1 } };
}
