import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import type { Backend, Found } from "../../core/backend.js";
import type { Spans } from "../../core/trace.js";
import { TraceSpan } from "../../core/trace-span.js";
import { type Budget, Meter, type Usage } from "../../core/usage.js";

/** The key of a watched run's span in `configurable`, which LangGraph hands to every node and subgraph. */
export const RUN_SPAN = "recollectSpan";

export const nodeOf = (config: LangGraphRunnableConfig): string => String(config.metadata?.langgraph_node ?? "step");

/** Opens the span of the node that is running, if the run is watched. */
export function openStep(controller: string, config: LangGraphRunnableConfig): TraceSpan<"step"> | undefined {
  const run: unknown = config.configurable?.[RUN_SPAN];
  if (!(run instanceof TraceSpan)) return undefined;
  return run.open("step", { controller, node: nodeOf(config), checkpoint: config.executionInfo?.checkpointId ?? "" });
}

type Around = <Value>(call: { name: string; query?: string }, read: () => Promise<Value>) => Promise<Value>;

/** The same backend, with each of its reads made by way of `around`. */
export function intercept(backend: Backend, around: Around): Backend {
  const { scan, get, sessions } = backend;
  return {
    search: (query, options) => around({ name: "search", query }, () => backend.search(query, options)),
    scan: scan && ((...request) => around({ name: "scan" }, () => scan.apply(backend, request))),
    get: get && ((...request) => around({ name: "get" }, () => get.apply(backend, request))),
    sessions: sessions && ((...request) => around({ name: "sessions" }, () => sessions.apply(backend, request))),
  };
}

async function within<Value>(
  span: TraceSpan<"call">,
  work: () => Promise<Value>,
  summary: (value: Value) => Spans["call"]["end"] = () => ({}),
): Promise<Value> {
  try {
    const value = await work();
    span.end(summary(value));
    return value;
  } catch (error) {
    span.fail(error);
    throw error;
  }
}

const idsIn = (found: unknown) => (Array.isArray(found) ? found.map((one?: Found) => String(one?.id)) : undefined);

export const tracedBackend = (backend: Backend, step: TraceSpan<"step">): Backend =>
  intercept(backend, (call, read) => {
    const span = step.open("call", { kind: "backend", ...call });
    span.spend({ searches: 1 });
    return within(span, read, (found) => ({ found: idsIn(found) }));
  });

/** A step's meter as one call sees it. Calls overlap, so the step's own totals cannot tell their costs apart. */
class CallMeter extends Meter {
  override readonly warn: Meter["warn"];

  constructor(
    private readonly step: Meter,
    private readonly span: TraceSpan<"call">,
  ) {
    super({}, step.signal);
    this.warn = step.warn;
  }

  override get left(): Budget {
    return this.step.left;
  }

  override spend(usage: Partial<Usage>): void {
    super.spend(usage);
    this.step.spend(usage);
    this.span.spend(usage);
  }
}

export function tracedJudgment<Output>(
  name: string,
  step: TraceSpan<"step">,
  meter: Meter,
  judge: (meter: Meter) => Promise<Output>,
): Promise<Output> {
  const span = step.open("call", { kind: "judgment", name });
  return within(span, () => judge(new CallMeter(meter, span)));
}
