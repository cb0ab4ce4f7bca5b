import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import type { CallOptions, Store } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { RecollectError, type Warning } from "../../core/errors.js";
import { hasMethod, remedyFor } from "../../core/has-method.js";
import type { Clock } from "../../core/time/resolve.js";
import { addUsage, deadlineOf, Meter, remaining } from "../../core/usage.js";
import { distinctWarnings } from "../../core/warnings.js";
import { decide, type Judgment, type Policy, type Reasoner } from "../../models/judgment.js";
import { resolveReasoner } from "../../models/reasoner.js";
import { backendOf, contextOf } from "../runtime/context.js";
import type { CommandContext, CommandState } from "./state.js";
import { Workspace } from "./workspace.js";

export type Config = LangGraphRunnableConfig<CommandContext & Record<string, unknown>>;

/** What a node of the command graph works with. */
export interface Run {
  store: Store;
  call: CallOptions;
  space: Workspace;
  clock: Clock;
  actor?: string;
  judge<Input, Output>(judgment: Judgment<Input, Output> | Policy<Input, Output>, input: Input): Promise<Output>;
  warn(warning: Warning): void;
}

export function asStore(given: unknown): Store {
  if (hasMethod(given, "write")) return given as Store;
  const remedy = remedyFor(given, "Pass one such as inMemory(), or for a memory method the store beneath it.");
  throw new RecollectError("INVALID_INPUT", `Commands need a store that they can write to. ${remedy}`);
}

type Work = (state: CommandState, run: Run) => Promise<Partial<CommandState>>;

export const signalOf = ({ context, signal }: Config): AbortSignal | undefined => context?.signal ?? signal;

/** Makes a node that is metered, and whose warnings are kept. Unlike a controller's step, it fails if the budget ends. */
export const metered =
  (work: Work, { writes = false } = {}) =>
  async (state: CommandState, config: Config): Promise<Partial<CommandState>> => {
    const started = performance.now();
    const context = contextOf(config);
    const budget = remaining(context.budget ?? {}, state.usage);

    async function perform(signal?: AbortSignal) {
      const meter = new Meter(budget, signal);
      const call = { signal, onWarning: meter.warn };
      const store = asStore(await backendOf({ ...context, method: undefined }, meter.warn));
      let resolved: Promise<Reasoner> | undefined;
      const reasoner = () => (resolved ??= resolveReasoner(context.model || undefined));
      const update = await work(state, {
        store,
        call,
        space: new Workspace(store, call, meter),
        clock: state.clock,
        actor: config.context?.actor || undefined,
        async judge(decision, input) {
          const chosen = await reasoner();
          return decide(decision, input, chosen.kind, (judgment) =>
            chosen.judge(judgment, input, meter, { callbacks: config.callbacks }),
          );
        },
        warn: meter.warn,
      });
      meter.spend({ ms: Math.round(performance.now() - started) });
      return {
        ...update,
        usage: addUsage(state.usage, meter.usage),
        warnings: distinctWarnings([...state.warnings, ...meter.warnings]),
      };
    }

    // A write that has begun is waited for, so that a rejection always means that nothing changed.
    if (writes) return perform(signalOf(config));
    return cancellable(perform, signalOf(config), deadlineOf(budget));
  };
