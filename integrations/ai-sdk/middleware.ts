import type { LanguageModelMiddleware } from "ai";
import { textOfContent } from "../../core/message.js";
import type { Spoken } from "../middleware/exchange.js";
import { type MemoryOf, type MiddlewareOptions, type RememberedTurn, turnTaker } from "../middleware/turn.js";

type Call = Parameters<NonNullable<LanguageModelMiddleware["transformParams"]>>[0]["params"];
type Prompt = Call["prompt"];
type Stream = Awaited<ReturnType<NonNullable<LanguageModelMiddleware["wrapStream"]>>>["stream"];
type Part = Stream extends ReadableStream<infer Item> ? Item : never;

const spoken = ({ role, content }: Prompt[number]): Spoken[] =>
  role === "system" ? [] : [{ role, text: textOfContent(content) }];

/** Some servers take only one system message. One with provider options may end a cached prefix, and is left as it is. */
function withBlock(prompt: Prompt, block: string): Prompt {
  const end = prompt.findIndex(({ role }) => role !== "system");
  const last = prompt[end - 1];
  if (last?.role !== "system" || last.providerOptions)
    return prompt.toSpliced(end, 0, { role: "system", content: block });
  return prompt.with(end - 1, { ...last, content: `${last.content}\n\n${block}` });
}

/** Passes every part on as it comes, and holds only the end back until the reply is stored. A broken reply is not. */
function remembering(turn: RememberedTurn, inWords: boolean): TransformStream<Part, Part> {
  const texts = new Map<string, string>();
  let broken = false;
  return new TransformStream({
    async transform(part, controller) {
      if (part.type === "text-delta") texts.set(part.id, (texts.get(part.id) ?? "") + part.delta);
      broken ||= part.type === "error";
      if (part.type === "finish") await turn.replied(inWords && !broken ? [...texts.values()].join("\n") : "");
      controller.enqueue(part);
    },
  });
}

const repliesInWords = ({ responseFormat }: Call) => responseFormat?.type !== "json";

/**
 * Middleware for the AI SDK's `wrapLanguageModel` that recalls before the model speaks and remembers after. A call
 * with `providerOptions: { recollect: { memory: false } }` goes past it.
 */
export function memoryMiddleware(memory: MemoryOf<Call>, options: MiddlewareOptions = {}): LanguageModelMiddleware {
  const begin = turnTaker(memory, options);
  /** By the parameters that `transformParams` returned, which are those that the other hooks are given. */
  const turns = new WeakMap<Call, RememberedTurn>();
  return {
    specificationVersion: "v3",
    async transformParams({ params }) {
      if (params.providerOptions?.recollect?.memory === false) return params;
      const turn = await begin(params, params.prompt.flatMap(spoken), { signal: params.abortSignal });
      const call = { ...params, prompt: turn.block ? withBlock(params.prompt, turn.block) : params.prompt };
      turns.set(call, turn);
      return call;
    },
    async wrapGenerate({ doGenerate, params }) {
      const result = await doGenerate();
      await turns.get(params)?.replied(repliesInWords(params) ? textOfContent(result.content) : "");
      return result;
    },
    async wrapStream({ doStream, params }) {
      const result = await doStream();
      const turn = turns.get(params);
      if (!turn) return result;
      // The user's words are kept even if they stop the reply.
      turn.accepted();
      return { ...result, stream: result.stream.pipeThrough(remembering(turn, repliesInWords(params))) };
    },
  };
}
