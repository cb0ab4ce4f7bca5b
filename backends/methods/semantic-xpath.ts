import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Query } from "../../core/fields.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { Guided, type GuidedOptions, inTurn } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { ifAble } from "./parts/judge-if-able.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { BATCH } from "./parts/nearby.js";
import { pendingAmong } from "./parts/progress.js";
import type { Search } from "./parts/search.js";
import type { View } from "./parts/view.js";
import { isFollowUp } from "./parts/worked-out.js";
import { latest, nodeIndex, readArtifacts, recordsOf, subtree } from "./semantic-xpath/artifacts.js";
import { Editor } from "./semantic-xpath/editor.js";
import { entailmentScorer } from "./semantic-xpath/entailment.js";
import type { Scorer } from "./semantic-xpath/evaluate.js";
import { parseQuery } from "./semantic-xpath/parser.js";
import { ARTIFACT, searchByNodes, selectedStates } from "./semantic-xpath/read.js";
import { PLANS, Schema, vocabularyOf } from "./semantic-xpath/schema.js";
import { localScorer } from "./semantic-xpath/scorer.js";
import { asksForHistory, type Selection, select, type Tree, toSelection } from "./semantic-xpath/select.js";
import { outline, toTree } from "./semantic-xpath/to-tree.js";
import { writeQuery } from "./semantic-xpath/translate.js";
import { editArtifacts } from "./semantic-xpath/write.js";

export interface SemanticXPathOptions extends MethodOptions, GuidedOptions {
  /** Node types, outermost first, with their attributes. Default: Plan, Part and Item. */
  schema?: Schema;
  /** Scores `~=`. `"entailment"` asks the chat model. Default: the local embedder and shared words. */
  relevance?: Scorer | "entailment";
}

interface SemanticXPath {
  /** Stores a ready-made artifact, as a turn and as a tree, and resolves to that turn's id. It needs no model. */
  plant(tree: Tree, options?: CallOptions & { at?: Date | string }): Promise<string>;
  /** Runs a query. It needs no chat model, unless `relevance` does. */
  select(query: string, options?: CallOptions): Promise<Selection>;
  /** Has the model write the query for a request in words, and runs it. */
  locate(request: string, options?: FlushOptions): Promise<Selection>;
}

interface Setup {
  schema: Schema;
  scorer(view: View): Scorer;
}

async function locate(view: View, request: string, { schema, scorer }: Setup) {
  const artifacts = await readArtifacts(view);
  const asked = { schema, tree: latest(artifacts), request };
  const query = artifacts.revisions.length > 0 && (await view.judge(writeQuery, asked)).query;
  return { artifacts, ...(await select(artifacts, query ? parseQuery(query) : [], scorer(view))) };
}

/** The paper's read path: only what the model's query selects, unless that is nothing or may be out of date. */
async function searchByQuery(search: Search, setup: Setup): Promise<MemoryRecord[]> {
  const located = isFollowUp(search, ARTIFACT)
    ? undefined
    : await ifAble(search, writeQuery.name, () => locate(search.unfiltered, search.query, setup));
  const matches = located?.matches.map(({ node }) => node) ?? [];
  const selected = search.finish(recordsOf(matches.flatMap(subtree)));
  if (!located || selected.length === 0) return searchByNodes(search);
  if (asksForHistory(located.steps)) return inTurn(selected);
  const { states, turns } = await selectedStates(search, located.artifacts, matches);
  return inTurn(states, await pendingAmong(search.setting, idsOf(turns)), selected);
}

const trees = ({ read, change, memory }: Handle, setup: Setup): SemanticXPath => ({
  async plant(given, { at, ...options } = {}) {
    const tree = toTree(given, setup.schema);
    const [id = ""] = await memory.add({ text: outline(tree), at }, { ...options, infer: false });
    await change(async (work) => {
      new Editor(work, await readArtifacts(work), setup.schema).insert(tree, null, await work.get([id]));
      await nodeIndex.update(work);
    }, options);
    return id;
  },
  select: (query, options) =>
    read(async (view) => {
      const steps = parseQuery(parse(Query, query, "query"), vocabularyOf(setup.schema));
      return toSelection(await select(await readArtifacts(view), steps, setup.scorer(view)));
    }, options),
  locate: (request, options) =>
    read(async (view) => toSelection(await locate(view, parse(Query, request, "request"), setup)), options),
});

/** Semantic XPath: plans and lists as versioned trees, read and edited through paths that match by meaning. */
export function semanticXPath(store: Store, options: SemanticXPathOptions = {}): MethodMemory<SemanticXPath> {
  const { schema, relevance, guided, ...common } = methodOptions("semanticXPath", options, {
    schema: Schema.default(PLANS),
    relevance: z
      .custom<Scorer | "entailment">(
        (value) => typeof value === "function" || value === "entailment",
        'must be a function or "entailment".',
      )
      .optional(),
    guided: Guided,
  });
  const scorer =
    relevance === "entailment" ? entailmentScorer : (view: View) => relevance ?? localScorer(view.setting.meter);
  const setup: Setup = { schema, scorer };
  return methodMemory(
    store,
    common,
    {
      name: "semanticXPath",
      batch: BATCH,
      spansSessions: true,
      fillsPrompt: true,
      apply: (turns, work) => editArtifacts(work, turns, schema),
      search: guided ? (search) => searchByQuery(search, setup) : searchByNodes,
      keeps: () => true,
    },
    (handle) => trees(handle, setup),
  );
}
