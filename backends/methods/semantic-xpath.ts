import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Query } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { Guided, type GuidedOptions, inTurn } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { judgeIfAble } from "./parts/judge-if-able.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { blended, type Search } from "./parts/search.js";
import type { View } from "./parts/view.js";
import { ancestors, latest, type Node, readArtifacts, recordsOf, subtree } from "./semantic-xpath/artifacts.js";
import { Editor } from "./semantic-xpath/editor.js";
import { applyEdits, writeEdits } from "./semantic-xpath/edits.js";
import { evaluate, type Scorer, strongest } from "./semantic-xpath/evaluate.js";
import { parseQuery } from "./semantic-xpath/parser.js";
import { PLANS, Schema, vocabularyOf } from "./semantic-xpath/schema.js";
import { localScorer } from "./semantic-xpath/scorer.js";
import { type Selection, select, type Tree, toSelection } from "./semantic-xpath/select.js";
import { outline, toTree } from "./semantic-xpath/to-tree.js";
import { locateEdits, writeQuery } from "./semantic-xpath/translate.js";

export interface SemanticXPathOptions extends MethodOptions, GuidedOptions {
  /** Node types, outermost first, with their attributes. Default: Plan, Part and Item. */
  schema?: Schema;
  /** Scores `~=`, such as with an entailment model. Default: the local embedder and shared words. */
  relevance?: Scorer;
}

interface SemanticXPath {
  /** Stores a ready-made artifact, as a turn and as a tree, and resolves to that turn's id. It needs no model. */
  plant(tree: Tree, options?: CallOptions & { at?: Date | string }): Promise<string>;
  /** Runs a query. It needs no chat model. */
  select(query: string, options?: CallOptions): Promise<Selection>;
  /** Has the model write the query for a request in words, and runs it. */
  locate(request: string, options?: FlushOptions): Promise<Selection>;
}

interface Setup {
  schema: Schema;
  scorer(view: View): Scorer;
}

/** The most nodes in an editing prompt, beside ancestors. A smaller tree is shown whole, which saves locating. */
const SHOWN = 60;

async function locate(view: View, request: string, { schema, scorer }: Setup, isOptional = false) {
  const artifacts = await readArtifacts(view);
  const asked = { schema, tree: latest(artifacts), request };
  const ask = () => (isOptional ? judgeIfAble(view, writeQuery, asked) : view.judge(writeQuery, asked));
  const query = artifacts.revisions.length > 0 && (await ask())?.query;
  return select(artifacts, query ? parseQuery(query) : [], scorer(view));
}

async function nodesToEdit(view: View, tree: Node, turns: MemoryRecord[], { schema, scorer }: Setup): Promise<Node[]> {
  const all = subtree(tree).slice(1);
  if (all.length <= SHOWN) return all;
  const { queries } = await view.judge(locateEdits, { schema, tree, turns });
  const found = await Promise.all(queries.map((query) => evaluate(tree, parseQuery(query), scorer(view))));
  const located = found.flatMap((sets) => {
    const matches = strongest(sets.at(-1) ?? []).map(({ node }) => node);
    const nearestFirst = [matches, matches.flatMap(({ children }) => children), matches.flatMap(subtree)].flat();
    return [...new Set(nearestFirst)].slice(0, Math.ceil(SHOWN / queries.length));
  });
  const shown = new Set([...tree.children.slice(-SHOWN), ...located, ...located.flatMap(ancestors)]);
  return all.filter((node) => shown.has(node));
}

async function searchByQuery(search: Search, setup: Setup): Promise<MemoryRecord[]> {
  const { matches } = await locate(search.unfiltered, search.query, setup, true);
  const selected = search.finish(recordsOf(matches.flatMap(({ node }) => subtree(node))));
  return selected.length > 0 ? inTurn(selected) : blended(search);
}

const trees = ({ read, change, memory }: Handle, setup: Setup): SemanticXPath => ({
  async plant(given, { at, ...options } = {}) {
    const tree = toTree(given, setup.schema);
    const [id = ""] = await memory.add({ text: outline(tree), at }, { ...options, infer: false });
    await change(async (work) => {
      new Editor(work, await readArtifacts(work), setup.schema).insert(tree, null, await work.get([id]));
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
    relevance: z.custom<Scorer>((value) => typeof value === "function", "must be a function.").optional(),
    guided: Guided,
  });
  const setup: Setup = { schema, scorer: (view) => relevance ?? localScorer(view.setting.meter) };
  return methodMemory(
    store,
    common,
    {
      name: "semanticXPath",
      batch: 30,
      async apply(turns, work) {
        const artifacts = await readArtifacts(work);
        const scene = { schema, nodes: await nodesToEdit(work, latest(artifacts, turns.at(-1)), turns, setup), turns };
        const { edits } = await work.judge(writeEdits, scene);
        applyEdits(new Editor(work, artifacts, schema), edits, scene);
      },
      search: guided ? (search) => searchByQuery(search, setup) : undefined,
      keeps: () => true,
    },
    (handle) => trees(handle, setup),
  );
}
