import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Name, Query } from "../../core/fields.js";
import { type Check, checkText } from "./flow-cabal/check.js";
import { EDITED, syncFolder } from "./flow-cabal/folder.js";
import { Notebook, PARAGRAPH } from "./flow-cabal/notes.js";
import { searchNotes } from "./flow-cabal/read.js";
import { Asked, cachedStep, type StepResult } from "./flow-cabal/steps.js";
import { writeNotes } from "./flow-cabal/write.js";
import { Guided, type GuidedOptions } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, MethodMemory, MethodOptions } from "./parts/method.js";
import { BATCH } from "./parts/nearby.js";

export interface FlowCabalOptions extends MethodOptions, GuidedOptions {
  /** The most tokens of memory in any one prompt. Default: 4,000. */
  contextTokens?: number;
}

interface FlowCabal {
  /** What in memory contradicts or constrains a text, found by following the notes' links. */
  check(text: string, options?: FlushOptions): Promise<Check>;
  /** Takes in what a person changed in a folder of Markdown notes, then brings it up to date. Gives the edited titles. */
  sync(folder: string, options?: CallOptions): Promise<string[]>;
  /** Has the model carry out a prompt within the memory's constraints, unless it has already done so on these inputs. */
  step(
    prompt: string,
    options?: FlushOptions & { after?: readonly Pick<StepResult, "text" | "sources">[]; refresh?: boolean },
  ): Promise<StepResult>;
}

/** FlowCabal: linked Markdown notes that a person can edit, against which new text is checked. */
export function flowCabal(store: Store, options: FlowCabalOptions = {}): MethodMemory<FlowCabal> {
  const { contextTokens, guided, ...common } = methodOptions("flowCabal", options, {
    contextTokens: z.int().min(200).default(4_000),
    guided: Guided,
  });
  return methodMemory(
    store,
    common,
    {
      name: "flowCabal",
      batch: BATCH,
      spansSessions: true,
      fillsPrompt: true,
      async apply(turns, work) {
        const spoken = turns.filter(({ metadata }) => !metadata?.[EDITED]);
        if (spoken.length > 0) await writeNotes(work, spoken, contextTokens);
      },
      search: (search) => searchNotes(search, guided ? contextTokens : undefined),
      keeps: ({ kind, status, payload }) => kind !== PARAGRAPH || status === "superseded" || payload?.byHand === true,
    },
    (handle): FlowCabal => ({
      check: (text, given) =>
        handle.read(
          async (view) => checkText(view, await Notebook.read(view), parse(Query, text, "text"), contextTokens),
          given,
        ),
      sync: async (folder, given) => syncFolder(handle, parse(Name, folder, "folder"), given),
      step: (prompt, given) =>
        handle.change(
          (work) => cachedStep(work, parse(Asked, { ...given, prompt }, "step"), { ...common, contextTokens }),
          given,
        ),
    }),
  );
}
