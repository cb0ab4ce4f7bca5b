import type { Snapshot } from "../../controllers/scaffold/context.js";
import { type GraphSearch, nodesOf, searchGraph } from "../../controllers/scaffold/graph.js";
import { distinct, withIds } from "../../core/record.js";
import type { Meter } from "../../core/usage.js";
import { dot } from "../../core/vectors.js";
import { step } from "../runtime/step.js";
import type { ScaffoldState } from "./state.js";

/** Vectors stay out of the state. A snapshot is embedded once, and again after a run is resumed. */
const embedded = new WeakMap<Snapshot, Float32Array[]>();

async function cosinesWith(query: string, snapshots: readonly Snapshot[], meter: Meter) {
  const { embed } = (await import("../../models/local/reasoner.js")).localModels(meter);
  const [asked] = (await embed([query])) ?? [];
  if (!asked) return undefined;
  for (const snapshot of snapshots) {
    const vectors = embedded.get(snapshot) ?? (await embed(nodesOf(snapshot).map(({ text }) => text)));
    if (!vectors) return undefined;
    embedded.set(snapshot, vectors);
  }
  return snapshots.flatMap((snapshot) => embedded.get(snapshot) ?? []).map((vector) => dot(asked, vector));
}

export const recall = ({ embeddings, ...search }: GraphSearch & { embeddings: boolean }) =>
  step<ScaffoldState>(async ({ query, question, snapshots, rounds, evidence }, run) => {
    if (snapshots.length === 0) return { note: "Nothing has been folded yet." };
    const thought = query || question;
    const cosines = embeddings ? await cosinesWith(thought, snapshots, run.meter) : undefined;
    const found = searchGraph(snapshots.flatMap(nodesOf), thought, { ...search, cosines });
    const records = [...new Set(found.flatMap(({ sources }) => sources))];
    const lines = found.map(({ text, sources }) => (sources.length > 0 ? `${text} [${sources.join(", ")}]` : text));
    return {
      rounds: [
        ...rounds,
        { thought, observation: lines.join("\n") || "Nothing was recalled.", records, recalled: true },
      ],
      evidence: distinct([...withIds(records, evidence), ...evidence]),
      note: `Recalled ${found.length} statements for ${JSON.stringify(thought)}.`,
      detail: { query: thought, found: found.map(({ text, sources }) => ({ text, sources })) },
    };
  });
