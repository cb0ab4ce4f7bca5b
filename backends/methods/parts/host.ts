import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import { z } from "zod";
import type { Store } from "../../../core/backend.js";
import { cancellable } from "../../../core/cancel.js";
import { parse, RecollectError, type Warning } from "../../../core/errors.js";
import { Queues } from "../../../core/queues.js";
import { addUsage, Budget, deadlineOf, Meter, noUsage } from "../../../core/usage.js";
import { OnWarning, warnOnce } from "../../../core/warnings.js";
import type { Reasoner } from "../../../models/judgment.js";
import { type ModelOption, resolveReasoner } from "../../../models/reasoner.js";
import { refuseScopeKeys } from "../../stores/options.js";
import type { FlushOptions, MethodOptions } from "./method.js";
import type { Setting } from "./view.js";

const Common = z.strictObject({
  model: z.custom<ModelOption>().optional(),
  budget: Budget.optional(),
  onWarning: OnWarning,
});

/** Validates a method's options, its own beside the common ones, and fills in their defaults. */
export function methodOptions<Shape extends z.ZodRawShape>(name: string, given: unknown, own: Shape) {
  const schema = Common.extend(own);
  const unknown = Object.keys(Object(given)).find((key) => !Object.hasOwn(schema.shape, key));
  if (unknown === undefined || typeof given !== "object") return parse(schema, given, `${name} options`);
  const known = Object.keys(own).join(", ") || "none";
  throw new RecollectError("INVALID_INPUT", `${name} options: there is no "${unknown}". Its own are: ${known}.`);
}

/** Model calls that one memory has in flight. */
const CONCURRENCY = 8;

/** What all the scopes of one memory share. */
export class Host {
  usage = noUsage();
  readonly queues = new Queues();
  private readonly calls = new Set<Promise<unknown>>();
  private readonly slot = pLimit(CONCURRENCY);
  private readonly onWarning: (warning: Warning) => void;

  constructor(
    private readonly method: string,
    private readonly options: MethodOptions,
  ) {
    this.onWarning = options.onWarning ?? warnOnce();
  }

  readonly reasoner = async (): Promise<Reasoner> => {
    const reasoner = await resolveReasoner(this.options.model);
    if (reasoner.kind === "chat") return { ...reasoner, judge: (...call) => this.slot(() => reasoner.judge(...call)) };
    throw new RecollectError(
      "MODEL_REQUIRED",
      `${this.method} needs a chat model to write its records. Give it a model, or set RECOLLECT_MODEL. ` +
        "Turns that are stored stay searchable, and flush() works through them once it has one.",
    );
  };

  /** A call's setting, with no budget. */
  setting(store: Store, given: FlushOptions = {}): Setting {
    refuseScopeKeys(this.method, given);
    const { signal, onWarning = this.onWarning } = given;
    const { method, reasoner } = this;
    return { method, store, reasoner, meter: new Meter({}, signal), call: { signal, onWarning } };
  }

  budgetOf({ budget = this.options.budget }: FlushOptions): Budget {
    return parse(Budget, budget ?? {}, "budget");
  }

  /** Runs work that may call the model: within the budget, counted, and with no request left running after it. */
  async metered<Value>(
    base: Setting,
    budget: Budget,
    use: (setting: Setting) => Promise<Value>,
    onUsage = (_: Meter) => {},
  ) {
    const started = performance.now();
    const stop = new AbortController();
    // Every search and request in flight listens to it.
    setMaxListeners(0, stop.signal);
    const meter = new Meter(budget, stop.signal);
    let running: Promise<Value> | undefined;
    try {
      const begin = () => (running = use({ ...base, meter, call: { ...base.call, signal: stop.signal } }));
      return await cancellable(begin, base.call.signal, deadlineOf(budget));
    } finally {
      stop.abort();
      await running?.catch(() => {});
      if (meter.usage.modelCalls > 0) meter.spend({ ms: Math.round(performance.now() - started) });
      this.usage = addUsage(this.usage, meter.usage);
      for (const warning of meter.warnings) base.call.onWarning(warning);
      onUsage(meter);
    }
  }

  /** Marks a call as one that `settled` waits for. */
  track<Value>(call: () => Promise<Value>): Promise<Value> {
    const running = call().finally(() => this.calls.delete(running));
    this.calls.add(running);
    return running;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.calls);
  }
}
