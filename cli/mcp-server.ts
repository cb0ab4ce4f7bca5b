import { McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import type { AnswerOptions } from "../answer.js";
import type { Memory } from "../core/backend.js";
import { Name, Text } from "../core/fields.js";
import { contentId } from "../core/turn.js";
import { callRecall, recall } from "../integrations/recall.js";
import { version } from "./version.js";

export interface ServerSettings extends Pick<AnswerOptions, "controller" | "model" | "timeZone"> {
  readOnly?: boolean;
}

/** Clients from before structured results read the text. */
const reply = <Value extends Record<string, unknown>>(value: Value) => ({
  content: [{ type: "text" as const, text: JSON.stringify(value) }],
  structuredContent: value,
});

const remember = {
  description:
    "Stores one thing that was said, for later conversations. Keep the speaker's own words, as a whole sentence. " +
    "Do not store what recall returned.",
  inputSchema: z.strictObject({
    text: Text.describe("What was said."),
    speaker: Name.optional().describe('Who said it: a name, "user" or "assistant".'),
    at: z.string().optional().describe("When it was said, in ISO 8601. Default: now."),
  }),
  outputSchema: z.object({ id: z.string() }),
  annotations: { destructiveHint: false, idempotentHint: true, openWorldHint: false },
};

const forget = {
  description: "Erases records for good, with all that was derived from them. Take the ids from remember or recall.",
  inputSchema: z.strictObject({ ids: z.array(Name).min(1, "is empty. Name the records to erase.") }),
  outputSchema: z.object({ erased: z.array(z.string()), notFound: z.array(z.string()) }),
  annotations: { destructiveHint: true, idempotentHint: true, openWorldHint: false },
};

/** The tools over one memory. The SDK reports what they throw to the model, as a failed call. */
export function mcpServer(memory: Memory, { readOnly, ...options }: ServerSettings): McpServer {
  const server = new McpServer({ name: "recollect", version: version() });

  server.registerTool(
    recall.name,
    {
      description: recall.description,
      inputSchema: recall.input.strict(),
      outputSchema: recall.output,
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    async ({ question }, { mcpReq: { signal } }) =>
      reply((await callRecall(question, memory, { ...options, signal })).told),
  );
  if (readOnly) return server;

  server.registerTool("remember", remember, async (turn, { mcpReq: { signal } }) => {
    const { timeZone } = options;
    // Without a time, the store tells a retried call from words that are said again.
    const given = turn.at === undefined ? undefined : contentId(turn.speaker, turn.text, turn.at);
    const [id = ""] = await memory.add({ ...turn, id: given, timeZone }, { signal });
    return reply({ id });
  });
  server.registerTool("forget", forget, async ({ ids }, { mcpReq: { signal } }) => {
    const erased = await memory.forget({ ids }, { signal });
    return reply({ erased, notFound: ids.filter((id) => !erased.includes(id)) });
  });
  return server;
}
