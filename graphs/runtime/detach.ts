/**
 * LangGraph makes a graph that starts inside another's node its subgraph. A run would then copy its evidence into an
 * agent's checkpoints, where `forget` cannot reach it, and heed that agent's signal in place of its own. This hides the
 * outer graph, and keeps what tracing and cancellation need.
 */
export async function detached<Value>(start: () => Promise<Value>): Promise<Value> {
  const { AsyncLocalStorageProviderSingleton: ambient } = await import("@langchain/core/singletons");
  const outer = ambient.getRunnableConfig();
  if (!outer) return start();
  const { callbacks, tags, metadata, signal } = outer;
  return ambient.runWithConfig({ callbacks, tags, metadata, signal }, start);
}
