import { z } from "zod";
import { RecollectError, type Warning } from "./errors.js";

export interface Usage {
  /** Requests to a chat model, repairs included. The local models cost nothing and are not counted. */
  modelCalls: number;
  inputTokens: number;
  outputTokens: number;
  searches: number;
  ms: number;
}

export const noUsage = (): Usage => ({ modelCalls: 0, inputTokens: 0, outputTokens: 0, searches: 0, ms: 0 });

export const addUsage = (a: Usage, b: Partial<Usage>): Usage => ({
  modelCalls: a.modelCalls + (b.modelCalls ?? 0),
  inputTokens: a.inputTokens + (b.inputTokens ?? 0),
  outputTokens: a.outputTokens + (b.outputTokens ?? 0),
  searches: a.searches + (b.searches ?? 0),
  ms: a.ms + (b.ms ?? 0),
});

export const Budget = z.strictObject({
  modelCalls: z.int().nonnegative().optional(),
  /** Input and output tokens together. */
  tokens: z.number().nonnegative().optional(),
  ms: z.number().nonnegative().optional(),
});
export type Budget = z.infer<typeof Budget>;

/** What is left of a budget. */
export function remaining({ modelCalls, tokens, ms }: Budget, used: Usage): Budget {
  const left = (cap: number | undefined, spent: number) => (cap === undefined ? undefined : Math.max(0, cap - spent));
  return {
    modelCalls: left(modelCalls, used.modelCalls),
    tokens: left(tokens, used.inputTokens + used.outputTokens),
    ms: left(ms, used.ms),
  };
}

/** About four characters of English make a token; other scripts take about one each. */
export function estimateTokens(text: string): number {
  const wide = text.length - text.replace(/[\u0800-\uffff]/g, "").length;
  return Math.ceil((text.length - wide) / 4) + wide;
}

export const budgetSpent = (what: keyof Budget): RecollectError =>
  new RecollectError("BUDGET_SPENT", `The budget is spent. Raise budget.${what} to go further.`);

/** A budget's `ms`, as `cancellable` takes it. */
export const deadlineOf = ({ ms }: Budget = {}) =>
  ms === undefined ? undefined : { ms, error: () => budgetSpent("ms") };

/** Counts what one piece of work spends, holds it to a budget, and collects its warnings. */
export class Meter {
  usage = noUsage();
  readonly warnings: Warning[] = [];

  constructor(
    private readonly budget: Budget = {},
    readonly signal?: AbortSignal,
  ) {}

  get left(): Budget {
    return remaining(this.budget, this.usage);
  }

  /** Counts a model request before it is sent, or throws `BUDGET_SPENT` if a prompt of this size does not fit. */
  admit(promptTokens: number): void {
    this.signal?.throwIfAborted();
    const { modelCalls, tokens } = this.left;
    if (modelCalls === 0) throw budgetSpent("modelCalls");
    if (tokens !== undefined && promptTokens >= tokens) throw budgetSpent("tokens");
    this.spend({ modelCalls: 1 });
  }

  spend(usage: Partial<Usage>): void {
    this.usage = addUsage(this.usage, usage);
  }

  readonly warn = (warning: Warning): void => {
    if (!this.warnings.some(({ message }) => message === warning.message)) this.warnings.push(warning);
  };
}
