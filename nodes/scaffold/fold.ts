import { compressRounds } from "../../controllers/scaffold/compress.js";
import { foldAbove, readIn, type Thresholds, workingContext } from "../../controllers/scaffold/context.js";
import { ground } from "../../controllers/scaffold/ground.js";
import { estimateTokens } from "../../core/usage.js";
import { renderSections } from "../../models/chat/sections.js";
import { step } from "../runtime/step.js";
import type { ScaffoldState } from "./state.js";

export const fold = ({ keep, instructions, ...thresholds }: Thresholds & { keep: number; instructions?: string }) =>
  step<ScaffoldState>(async (state, run) => {
    const { question, snapshots, clock } = state;
    const limit = Math.min(foldAbove(snapshots.length, thresholds), run.room(Infinity));
    const tokens = estimateTokens(renderSections({ ...workingContext(state), question }));
    const rounds = state.rounds.slice(0, Math.max(0, state.rounds.length - keep));
    if (tokens <= limit || rounds.length === 0) {
      return {
        note: `Left ${tokens} tokens as they are.`,
        detail: { tokens, limit, folded: 0, invented: [], restored: 0 },
      };
    }

    const old = { rounds, snapshots, clock, evidence: readIn(rounds, state.evidence) };
    const prompt = [compressRounds.prompt, instructions ?? []].flat().join("\n");
    const evidence = run.fit(old.evidence, Infinity);
    const written = await run.judge({ ...compressRounds, prompt }, { ...old, evidence, question });
    const { snapshot, invented, restored } = ground(written, old, question);
    if (invented.length > 0) {
      const message = `A snapshot gave figures that its sources do not, and lost those statements: ${invented.join(", ")}.`;
      run.meter.warn({ code: "SNAPSHOT_UNSUPPORTED", message });
    }
    return {
      rounds: state.rounds.slice(rounds.length),
      snapshots: [...snapshots, snapshot],
      note: `Folded ${rounds.length} rounds into ${snapshot.facts.length} facts and a summary: ${snapshot.summary}`,
      detail: { tokens, limit, folded: rounds.length, invented, restored },
    };
  });
