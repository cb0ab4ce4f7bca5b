import { z } from "zod";
import { sourcesOf } from "../../../core/derive.js";
import { type JsonObject, Query, Text } from "../../../core/fields.js";
import { contentId } from "../../../core/turn.js";
import { modelIdentity } from "../../../models/chat/cache.js";
import { isChatModel } from "../../../models/chat/model.js";
import { judgment } from "../../../models/judgment.js";
import type { ModelOption } from "../../../models/reasoner.js";
import { Written } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { Checked, checkText } from "./check.js";
import { Notebook } from "./notes.js";

export const Asked = z.object({
  prompt: Query,
  after: z.array(z.object({ text: Text, sources: z.array(z.string()) })).default([]),
  refresh: z.boolean().default(false),
});

const Injection = Checked.extend({ format: z.literal(1), at: z.string(), revision: z.string() });

export interface StepResult {
  text: string;
  /** The turns that it, or any step before it, drew on. */
  sources: string[];
  /** What it was told from memory, and when that was looked up. */
  injection: z.infer<typeof Checked> & { at: string };
  /** Whether the text came from the cache. */
  cached: boolean;
  /** Whether the notes have changed since the injection was looked up. */
  stale: boolean;
}

const runStep = judgment({
  name: "run_step",
  input: z.object({ task: z.string(), earlier: z.array(z.string()), memory: z.array(z.string()) }),
  output: z.object({ text: Written }),
  prompt: `"task" is the user's own request, one step of a longer piece of work. Write what it asks for as "text". "earlier" holds the results of the steps before it. "memory" holds what is known and must be respected: where the task goes against it, follow the memory and say so briefly.`,
});

/** A ready-made reasoner does not say which model is behind it. */
const nameOf = (model: ModelOption = process.env.RECOLLECT_MODEL ?? "") =>
  typeof model === "string" ? model : isChatModel(model) ? modelIdentity(model) : model.kind;

/**
 * A model step that runs again only when its prompt or an earlier step's result has changed. What it was told from
 * memory is kept apart, and out of its key. Both rest on the turns that they drew on, so forgetting purges them.
 */
export async function cachedStep(
  work: Work,
  { prompt, after, refresh }: z.infer<typeof Asked>,
  { model, contextTokens }: { model?: ModelOption; contextTokens: number },
): Promise<StepResult> {
  const earlier = after.map(({ text }) => text);
  const book = await Notebook.read(work);
  const revision = contentId(book.paragraphs.map(({ record }) => record.id).sort());
  const lookUp = async (id: string) => (refresh ? undefined : (await work.get([id]))[0]?.payload);
  const keep = (id: string, sources: string[], payload: JsonObject) =>
    work.put({ id, kind: "cache", status: "internal", text: "cache", sources, payload });

  const injectionId = work.id("injection", prompt, earlier);
  const stored = await lookUp(injectionId);
  const injection = Injection.parse(
    stored ?? {
      ...(await checkText(work, book, [prompt, ...earlier].join("\n\n"), contextTokens)),
      format: 1,
      at: new Date().toISOString(),
      revision,
    },
  );
  const { conflicts, constraints, at } = injection;
  const sources = sourcesOf([...conflicts, ...constraints, ...after]);
  if (!stored) keep(injectionId, sources, injection);

  const memory = [...conflicts, ...constraints].map(({ text }) => text);
  const outputId = work.id("step", injectionId, memory, nameOf(model), runStep.prompt, z.toJSONSchema(runStep.output));
  const output = await lookUp(outputId);
  const { text } = output ? runStep.output.parse(output) : await work.judge(runStep, { task: prompt, earlier, memory });
  if (!output) keep(outputId, sources, { format: 1, text });

  const stale = injection.revision !== revision;
  if (stale) {
    const message = `The notes have changed since a step read them at ${at}. Pass refresh: true to run it again.`;
    work.warn({ code: "STALE_INJECTION", message });
  }
  return { text, sources, injection: { conflicts, constraints, at }, cached: output !== undefined, stale };
}
