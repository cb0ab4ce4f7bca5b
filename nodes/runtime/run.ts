import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import { fitRecords } from "../../controllers/shared/prompt-budget.js";
import type { MemoryRecord } from "../../core/record.js";
import type { TraceSpan } from "../../core/trace-span.js";
import { budgetSpent, type Meter } from "../../core/usage.js";
import { decide, type Judgment, type Policy, type Reasoner } from "../../models/judgment.js";
import { resolveReasoner } from "../../models/reasoner.js";
import { backendOf, type Context, contextOf } from "./context.js";
import { hinted } from "./hints.js";
import { Lookup } from "./lookup.js";
import type { State } from "./state.js";
import { tracedBackend, tracedJudgment } from "./tracing.js";

export type Config = LangGraphRunnableConfig<Context & Record<string, unknown>>;

/** Room for records in one prompt. Past this, more text costs more than it finds. */
const RECORD_TOKENS = 2_600;
/** Kept free for the instructions, the schema and the reply. */
const RESERVED_TOKENS = 900;
const LEAST_TOKENS = 200;

/** What a step works with. All that it spends is counted, and held to what is left of the budget. */
export interface Run {
  readonly memory: Lookup;
  readonly reasoner: Reasoner["kind"];
  /** @internal Whether the chat model is weak, and is given compact forms. */
  readonly compact: boolean;
  readonly meter: Meter;
  readonly config: Config;
  judge<Input, Output>(judgment: Judgment<Input, Output> | Policy<Input, Output>, input: Input): Promise<Output>;
  /** The tokens of records that one prompt can take, up to `tokens`, whatever is left of the budget. */
  room(tokens: number): number;
  /** Cuts ranked records down to what a prompt can take, and warns of any that are left out. */
  fit(records: readonly MemoryRecord[], tokens?: number): MemoryRecord[];
}

export async function startRun(
  state: Pick<State, "question" | "query" | "clock">,
  config: Config,
  meter: Meter,
  span?: TraceSpan<"step">,
): Promise<Run> {
  const context = contextOf(config);
  const reasoner = await resolveReasoner(context.model || undefined);
  const backend = await backendOf(context, meter.warn);
  return {
    memory: new Lookup(span ? tracedBackend(backend, span) : backend, meter, state.clock, state.question),
    reasoner: reasoner.kind,
    compact: reasoner.compact ?? false,
    meter,
    config,
    judge: (decision, input) =>
      decide(decision, input, reasoner.kind, async (plain) => {
        const { hints } = context;
        const judgment = hints
          ? await hinted(plain, input, { hints, question: state.question, reasoner, meter })
          : plain;
        const ask = (meter: Meter) => reasoner.judge(judgment, input, meter, { callbacks: config.callbacks });
        return span ? tracedJudgment(judgment.name, span, meter, ask) : ask(meter);
      }),
    room: (tokens) => Math.max(LEAST_TOKENS, Math.min(tokens, (reasoner.promptTokens ?? Infinity) - RESERVED_TOKENS)),
    fit(records, tokens = RECORD_TOKENS) {
      if (reasoner.kind === "local") return [...records];
      const cap = Math.min(reasoner.promptTokens ?? Infinity, meter.left.tokens ?? Infinity);
      const fitted = fitRecords(records, `${state.question} ${state.query}`, Math.min(tokens, cap - RESERVED_TOKENS));

      if (fitted.length === 0 && records.length > 0 && meter.left.tokens === cap) throw budgetSpent("tokens");
      if (fitted.length < records.length) {
        const message = `Only the best ${fitted.length} of ${records.length} records fitted in the prompt.`;
        meter.warn({ code: "EVIDENCE_TRIMMED", message });
      }
      return fitted;
    },
  };
}
