import { z } from "zod";
import type { Backend, CallOptions, Store } from "../../core/backend.js";
import { sourcesOf } from "../../core/derive.js";
import { parse } from "../../core/errors.js";
import { type JsonObject, Name } from "../../core/fields.js";
import { fuse } from "../../core/ranking/fuse.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import { refreshSummaries, sessionState } from "./kemem/summaries.js";
import { entityTag, entityTagsIn, Triple } from "./parts/entities.js";
import { factExtractor, Stated } from "./parts/facts.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { reconcile } from "./parts/reconcile.js";
import { NOT_TURNS, type Search } from "./parts/search.js";
import { Shared, withShared } from "./parts/shared-backend.js";
import { toUnits } from "./parts/units.js";

export interface KememOptions extends MethodOptions {
  /** Knowledge that every scope searches beside its own, such as an agent's manuals. It is never written to. */
  shared?: Backend;
}

interface Kemem {
  /** The graph as it stands, or the part of it that touches one entity. */
  triples(entity?: string, options?: CallOptions): Promise<(Triple & { sources: string[] })[]>;
  /** A session in brief, for a prompt: its summaries, then its latest turns. */
  state(session: string, options?: CallOptions): Promise<MemoryRecord[]>;
  /** Distils experience from a session's turns with `metadata: { term: "short" }`, then erases those that nothing cites. */
  endSession(session: string, options?: FlushOptions): Promise<string[]>;
}

const extractFacts = factExtractor(
  "extract_facts_and_triples",
  Stated.extend({ triples: z.array(Triple) }),
  `- "triples" gives the fact's relations between people, places, organisations and things, if it has any. Subject and object are short names, and the relation is a verb phrase such as "works at".`,
);

const distilExperience = factExtractor(
  "distil_experience",
  Stated,
  "- These turns are about to be erased. Keep only lessons that would help in a later conversation: what worked, what failed, and how the user wants things done.",
);

const BATCH = 30;

const triplesIn = (payload?: JsonObject) => z.array(Triple).catch([]).parse(payload?.triples);
const combine = (a: JsonObject, b: JsonObject) => ({
  triples: [...new Map([...triplesIn(a), ...triplesIn(b)].map((one) => [JSON.stringify(one), one])).values()],
});

async function searchFacts(search: Search): Promise<MemoryRecord[]> {
  const { query } = search;
  const similar = search.find(query, NOT_TURNS);
  const oneHop = search.find(query, { kind: "fact", tags: entityTagsIn(query) });
  return search.lead(fuse(await Promise.all([similar, oneHop])));
}

const sessionsAndGraph = ({ read, change, memory }: Handle): Kemem => ({
  triples: (entity, options) =>
    read(async (view) => {
      const tag = entity === undefined ? undefined : entityTag(parse(Name, entity, "entity"));
      const facts = await view.scan({ kind: "fact", tags: tag });
      return facts
        .flatMap(({ payload, sources }) => triplesIn(payload).map((triple) => ({ ...triple, sources })))
        .filter(({ subject, object }) => !tag || [subject, object].map(entityTag).includes(tag));
    }, options),

  state: (session, options) => read((view) => sessionState(view, parse(Name, session, "session")), options),

  async endSession(name, options) {
    const session = parse(Name, name, "session");
    await memory.flush(options);
    const ids = await change(async (work) => {
      const turns = await work.scan({ kind: "turn", session, metadata: { term: "short" } });
      const lessons = await Promise.all(
        toUnits(turns, { batch: BATCH }, false).map((unit) => distilExperience(unit, work)),
      );
      await reconcile(
        work,
        lessons.flat().map(({ draft }) => ({ ...draft, kind: "experience" })),
      );
      work.remove(idsOf(await work.scan({ kind: "summary", sources: idsOf(turns) })));
      const citing = await work.scan({ ...NOT_TURNS, sources: idsOf(turns), status: ["active", "superseded"] });
      const cited = new Set(sourcesOf(citing));
      return idsOf(turns).filter((id) => !cited.has(id));
    }, options);
    return memory.forget({ ids }, options);
  },
});

/** KeMem: facts that are kept up to date, the graph of their entities, and layered summaries of each session. */
export function kemem(store: Store, options: KememOptions = {}): MethodMemory<Kemem> {
  const { shared, ...common } = methodOptions("kemem", options, { shared: Shared });
  return methodMemory(
    store,
    common,
    {
      name: "kemem",
      batch: BATCH,
      prepare: extractFacts,
      async apply(turns, work, extracted) {
        const facts = extracted.map(({ draft, stated: { triples } }) => ({
          ...draft,
          tags: triples.flatMap(({ subject, object }) => [subject, object].map(entityTag)),
          payload: { triples },
        }));
        await Promise.all([reconcile(work, facts, { combine }), refreshSummaries(work, turns)]);
      },
      search: (search) => withShared(search, searchFacts(search), shared),
      keeps: ({ kind }) => kind === "experience",
    },
    sessionsAndGraph,
  );
}
