import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Name, Query } from "../../core/fields.js";
import { fuse } from "../../core/ranking/fuse.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import { type Check, checkText, HOPS } from "./flow-cabal/check.js";
import { EDITED, syncFolder } from "./flow-cabal/folder.js";
import { Notebook, PARAGRAPH, toParagraph } from "./flow-cabal/notes.js";
import { Asked, cachedStep, type StepResult } from "./flow-cabal/steps.js";
import { writeNotes } from "./flow-cabal/write.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, MethodMemory, MethodOptions } from "./parts/method.js";
import type { Search } from "./parts/search.js";

export interface FlowCabalOptions extends MethodOptions {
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

/** Without a model to read the index, the store's search picks where to begin, and links are followed from there. */
async function search(search: Search): Promise<MemoryRecord[]> {
  const found = await search.find(search.query, { kind: PARAGRAPH });
  if (found.length === 0) return search.blend([]);
  const book = await Notebook.read(search);
  const [, ...linked] = book.around(book.notesOf(found.slice(0, 1).map(toParagraph)), HOPS).keys();
  const reached = linked.flatMap(({ paragraphs }) => paragraphs.map(({ record }) => record));
  const unfound = reached.filter(({ id }) => !idsOf(found).includes(id));
  return search.blend(fuse([found, unfound], { constant: 1, weights: [1, 0.5] }));
}

/** FlowCabal: linked Markdown notes that a person can edit, against which new text is checked. */
export function flowCabal(store: Store, options: FlowCabalOptions = {}): MethodMemory<FlowCabal> {
  const { contextTokens, ...common } = methodOptions("flowCabal", options, {
    contextTokens: z.int().min(200).default(4_000),
  });
  return methodMemory(
    store,
    common,
    {
      name: "flowCabal",
      batch: 30,
      async apply(turns, work) {
        const spoken = turns.filter(({ metadata }) => !metadata?.[EDITED]);
        if (spoken.length > 0) await writeNotes(work, spoken, contextTokens);
      },
      search,
      keeps: ({ kind, payload }) => kind !== PARAGRAPH || payload?.byHand === true,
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
