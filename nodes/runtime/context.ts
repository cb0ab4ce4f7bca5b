import type { RunnableConfig } from "@langchain/core/runnables";
import type { AnnotationRoot, LastValue, StateDefinition } from "@langchain/langgraph";
import { z } from "zod";
import { METHOD_NAMES, withMethod } from "../../backends/methods/registry.js";
import type { Backend, Memory, Store } from "../../core/backend.js";
import { RecollectError, type Warning } from "../../core/errors.js";
import { Budget } from "../../core/usage.js";
import type { ModelOption } from "../../models/reasoner.js";
import type { Hints } from "./hints.js";

const Fields = z.looseObject({
  db: z.string().optional().describe("A store's folder or URL. Default: the sample history."),
  scope: z.string().optional().describe("The scope of the store to ask."),
  method: z
    .string()
    .describe(`A memory method to search with: ${METHOD_NAMES.join(", ")}. Options follow it, as in pisa:guided.`)
    .optional(),
  model: z
    .unknown()
    .meta({ type: "string", description: 'A chat model\'s name, or "local". Default: RECOLLECT_MODEL, else "local".' })
    .optional(),
  now: z.string().optional().describe("When the question is asked, in ISO 8601. Default: the clock."),
  timeZone: z.string().optional().describe("Where it is asked, as an IANA zone. Default: UTC."),
  budget: Budget.optional(),
});

export type Context = {
  backend?: Backend;
  db?: string;
  scope?: string;
  method?: string;
  model?: ModelOption;
  now?: string;
  timeZone?: string;
  budget?: Budget;
  hints?: Hints;
};

/** Gives a form's schema the type of what a run may pass. From a zod object, LangGraph would require every key. */
export const typedAs = <Given>(fields: z.ZodObject) =>
  fields as z.ZodObject & AnnotationRoot<{ [Key in keyof Given]: LastValue<Given[Key]> } & StateDefinition>;

/** What a run works with. Programs pass `backend` and `model` as objects; Studio's form names them. */
export const Context = typedAs<Context>(Fields);

/** The key in `configurable` of a backend and model for runs that name none. Studio replaces a graph's own context. */
export const DEFAULTS = "recollectDefaults";

/** A run's context. Studio sends a field that was cleared as "". */
export function contextOf({ context = {}, configurable }: { context?: Context } & RunnableConfig): Context {
  const defaults: Context = configurable?.[DEFAULTS] ?? {};
  const backend = context.backend ?? (context.db ? undefined : defaults.backend);
  return { ...context, backend, model: context.model || defaults.model };
}

/** A store that is given by name stays open for the life of the server. */
const opened = new Map<string, Promise<Store>>();

async function open(db: string): Promise<Store> {
  if (db) return (await import("../../backends/stores/open.js")).openStore(db, { create: false });
  const { inMemory } = await import("../../backends/stores/in-memory.js");
  const { sampleHistory } = await import("../../ingest/sample.js");
  const memory = inMemory();
  await memory.add(await sampleHistory());
  return memory;
}

const invalid = (message: string) => new RecollectError("INVALID_INPUT", message);

function scoped(backend: Backend & Partial<Pick<Memory, "scope">>, scope: string | undefined): Backend {
  if (!scope) return backend;
  if (backend.scope) return backend.scope(scope);
  throw invalid("scope: this backend has no scopes. Leave it out.");
}

/** The backend that a context holds or names. */
export async function backendOf(context: Context, warn: (warning: Warning) => void): Promise<Backend> {
  const { backend, db = "", scope, method, model } = context;
  if (backend && method) throw invalid("method: goes on a store that db names. Give db too, or leave it out.");
  if (backend) return scoped(backend, scope);
  if (!db && scope) throw invalid("scope: names a part of a store. Give db too, or leave it out.");
  if (!db) warn({ code: "SAMPLE_HISTORY", message: "No backend or db was given, so the sample history was asked." });
  const opening = opened.get(db) ?? open(db);
  opened.set(db, opening);
  opening.catch(() => opened.delete(db));
  const store = await opening;
  if (!method) return scoped(store, scope);
  return scoped(await withMethod(method, store, { model: model || undefined }), scope);
}
