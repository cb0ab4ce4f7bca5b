import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { Name } from "../../core/fields.js";
import { conditionalNotes, shownBeside, summary } from "./conditional/notes.js";
import { putNotes, withRevisions } from "./conditional/revisions.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";
import { leadWith } from "./parts/tiers.js";

export interface ConditionalOptions extends MethodOptions {
  /** The speaker whose turns are the assistant's, and so give no note of their own. Default: `"assistant"`. */
  assistant?: string;
  /** The most notes in one search. Default: 12. */
  notes?: number;
  /** Also summarises each unit of turns, at one more call, and searches for the best summary. Default: `false`. */
  summaries?: boolean;
}

/** The notes' share of a search's places. */
const SHARE = 0.5;

/** Conditional memory: only what teaches the assistant something, kept with the situation that it was learnt in. */
export function conditional(store: Store, options: ConditionalOptions = {}): MethodMemory {
  const { assistant, notes, summaries, ...common } = methodOptions("conditional", options, {
    assistant: Name.default("assistant"),
    notes: z.int().positive().default(12),
    summaries: z.boolean().default(false),
  });
  const shown = shownBeside(assistant);
  return methodMemory(store, common, {
    name: "conditional",
    // A summary is of one dialogue.
    batch: summaries ? 30 : 100,
    spansSessions: !summaries,
    shown,
    fillsPrompt: true,
    prepare: (turns, view) =>
      Promise.all([conditionalNotes(turns, view, assistant), summaries ? summary(shown(turns), view) : undefined]),
    async apply(_, work, [written, summarised]) {
      if (summarised) work.put(summarised);
      await putNotes(work, written);
    },
    async search(search) {
      const best = (kind: string, k: number) => search.find(search.query, { kind }, { k });
      const own = (await Promise.all([best("note", notes), best("summary", 1)])).flat();
      return withRevisions(search, await leadWith(search, own, SHARE));
    },
  });
}
