import { RecollectError } from "../../../core/errors.js";
import { estimateTokens } from "../../../core/usage.js";
import { validate } from "../../../models/chat/validate.js";
import type { Reasoner } from "../../../models/judgment.js";

/** A turn or record as `showNumbered` shows it. */
export interface Shown {
  n: number;
  text: string;
  speaker?: string;
  dates?: Record<string, string>;
}

/** Replies by judgment name. Each is given the data that a chat model would see. */
export type Script = Record<string, (shown: never) => unknown>;

/** One fact for each turn that is not a question, in the turn's own words. */
export const restate = (turns: Shown[]) =>
  turns
    .filter(({ text }) => !text.endsWith("?"))
    .map(({ n, speaker = "Someone", text }) => ({ text: `${speaker} said: ${text}`, turns: [n] }));

/** Replies to the judgments of the shared parts. */
export const sharedScript: Script = {
  extract_facts: ({ turns }: { turns: Shown[] }) => ({ facts: restate(turns) }),
  reconcile_facts: () => ({ changes: [] }),
};

/** A chat reasoner that follows scripts, the later over the earlier. */
export function scripted(...scripts: Script[]) {
  const script: Script = Object.assign({}, sharedScript, ...scripts);
  return replyingWith((name, shown) => {
    if (!script[name]) throw new Error(`The script has no reply to ${name}.`);
    return script[name](shown as never);
  });
}

/** A chat reasoner whose replies come from a function. It is metered and validated as a real one is. */
export function replyingWith(replyTo: (judgment: string, shown: unknown) => unknown) {
  const calls: { name: string; shown: Record<string, unknown> }[] = [];
  const reasoner: Reasoner = {
    kind: "chat",
    async judge(judgment, input, meter) {
      const data = JSON.stringify(judgment.show ? judgment.show(input) : input);
      const inputTokens = estimateTokens(judgment.prompt + data);
      meter.admit(inputTokens);
      calls.push({ name: judgment.name, shown: JSON.parse(data) });
      const reply = await replyTo(judgment.name, JSON.parse(data));
      meter.spend({ inputTokens, outputTokens: estimateTokens(JSON.stringify(reply)) });
      const verdict = validate(judgment, input, [reply]);
      if (verdict.flaw === undefined) return verdict.output;
      throw new RecollectError("MODEL_REPLY", `${judgment.name}: ${verdict.faults.join(" ")}`);
    },
  };
  return { ...reasoner, calls, callsTo: (name: string) => calls.filter((call) => call.name === name) };
}

/** The name of a method's files: "semantic-xpath" for `semanticXPath`. */
export const fileOf = (method: string) => method.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase();

/** Options for any method: a model that follows its script, and whatever else suits the hashing embedder. */
export async function scriptedOptions(method: string) {
  const { script, options } = await import(`../methods/${fileOf(method)}.ts`);
  return (...scripts: Script[]) => ({ ...options, model: scripted(script, ...scripts) });
}
