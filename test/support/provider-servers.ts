import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Received {
  path: string;
  body: Record<string, unknown>;
  headers: IncomingHttpHeaders;
}

/** A body that is sent with status 200, a status with a body, or a function that takes over the response. */
export type Sent = object | [status: number, body: object] | ((response: ServerResponse) => void);

/** A server for any provider's protocol, on a free loopback port. It sends these in order, and then the last for ever. */
export async function providerServer(...replies: Sent[]) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    const body = (await json(request)) as Received["body"];
    requests.push({ path: request.url ?? "", body, headers: request.headers });
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    if (typeof reply === "function") return void reply(response);
    const [status, sent] = Array.isArray(reply) ? reply : [200, reply];
    response.writeHead(status, { "content-type": "application/json" }).end(`${JSON.stringify(sent)}\n`);
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

export const anthropicReply = (input: object, fields: object = {}) => ({
  id: "msg",
  type: "message",
  role: "assistant",
  content: [{ type: "tool_use", id: "call", name: "find_pet", input }],
  stop_reason: "tool_use",
  usage: { input_tokens: 70, output_tokens: 9 },
  ...fields,
});

export const geminiReply = (reply: object, finishReason = "STOP") => ({
  candidates: [{ content: { role: "model", parts: [{ text: JSON.stringify(reply) }] }, finishReason }],
  usageMetadata: { promptTokenCount: 70, candidatesTokenCount: 9, totalTokenCount: 79 },
});

export const ollamaReply = (reply: object, fields: object = {}) => ({
  message: { role: "assistant", content: JSON.stringify(reply) },
  done: true,
  done_reason: "stop",
  prompt_eval_count: 70,
  eval_count: 9,
  ...fields,
});
