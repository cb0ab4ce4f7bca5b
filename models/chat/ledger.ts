import { z } from "zod";
import { estimateTokens, type Meter } from "../../core/usage.js";
import { wasCut } from "./context-length.js";
import type { Completion } from "./model.js";
import type { Prompt } from "./prompt.js";

/** What one request cost. A request that failed counts as a call, with no tokens. */
export const Charge = z.object({
  estimate: z.number().nonnegative(),
  inputTokens: z.number().nonnegative(),
  outputTokens: z.number().nonnegative(),
  promptCut: z.boolean(),
});
export type Charge = z.infer<typeof Charge>;

/** Charges one judgment's requests to a meter, and lists them so that a cache hit can charge the same. */
export class Ledger {
  readonly charges: Charge[] = [];

  constructor(private readonly meter: Meter) {}

  /** Counts a request before it is sent. Call the result with its reply. */
  admit(prompt: Prompt): (completion: Completion) => Charge {
    this.meter.admit(prompt.tokens);
    const charge = { estimate: prompt.tokens, inputTokens: 0, outputTokens: 0, promptCut: false };
    this.charges.push(charge);
    return ({ text, inputTokens = prompt.tokens, outputTokens = estimateTokens(text) }) => {
      this.spend(Object.assign(charge, { inputTokens, outputTokens, promptCut: wasCut(prompt, inputTokens) }));
      return charge;
    };
  }

  replay(charges: Charge[]): void {
    for (const charge of charges) {
      this.meter.admit(charge.estimate);
      this.spend(charge);
    }
  }

  private spend({ inputTokens, outputTokens, promptCut }: Charge): void {
    this.meter.spend({ inputTokens, outputTokens });
    if (!promptCut) return;
    this.meter.warn({
      code: "PROMPT_TRUNCATED",
      message:
        "The server reported reading only part of a prompt, so it may have cut the rest. " +
        "Raise its context length (OLLAMA_CONTEXT_LENGTH for Ollama), or lower promptTokens.",
    });
  }
}
