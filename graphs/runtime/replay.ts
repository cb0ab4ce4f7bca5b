import type { RunnableConfig } from "@langchain/core/runnables";
import type { BaseCheckpointSaver, CheckpointTuple, StateSnapshot } from "@langchain/langgraph";
import { RecollectError } from "../../core/errors.js";
import type { Controller } from "./registry.js";

interface Checkpointed extends Controller {
  checkpointer?: unknown;
  nodes?: object;
  withConfig(config: RunnableConfig): Checkpointed;
  getState(config: RunnableConfig): Promise<StateSnapshot>;
}

/** Each recording has a saver to itself, so one thread is enough. */
export const THREAD = { thread_id: "trace" };

const invalid = (message: string) => new RecollectError("INVALID_INPUT", message);

async function put(tuple: CheckpointTuple, into: BaseCheckpointSaver): Promise<void> {
  const { config, parentConfig, checkpoint, metadata, pendingWrites = [] } = tuple;
  const after = parentConfig ?? { configurable: { ...config.configurable, checkpoint_id: undefined } };
  await into.put(after, checkpoint, { source: "loop", step: 0, parents: {}, ...metadata }, checkpoint.channel_versions);
  for (const task of new Set(pendingWrites.map(([task]) => task))) {
    const writes = pendingWrites.filter(([writer]) => writer === task);
    await into.putWrites(
      config,
      writes.map(([, channel, value]) => [channel, value]),
      task,
    );
  }
}

/** A copy of a controller that keeps, in memory, the state before each step of one run. */
export class Recording {
  readonly graph: Checkpointed;

  static async of(controller: Controller): Promise<Recording> {
    if (!("getState" in controller))
      throw invalid("trace needs a compiled LangGraph. Use answer with onEvent instead.");
    return new Recording(controller as Checkpointed, new (await import("@langchain/langgraph")).MemorySaver());
  }

  private constructor(
    controller: Checkpointed,
    private readonly saver: BaseCheckpointSaver,
  ) {
    this.graph = Object.assign(controller.withConfig({}), { checkpointer: saver });
  }

  get nodes(): string[] {
    return Object.keys(this.graph.nodes ?? {});
  }

  /** Every checkpoint, as JSON in LangGraph's own encoding, which keeps the sets, maps and messages of a user's state. */
  async dump<Json>(): Promise<Json> {
    const tuples: CheckpointTuple[] = [];
    for await (const tuple of this.saver.list({ configurable: THREAD })) tuples.push(tuple);
    const [, bytes] = await this.saver.serde.dumpsTyped(tuples);
    return JSON.parse(new TextDecoder().decode(bytes));
  }

  /** Takes in what `dump` gave. */
  async restore(dumped: readonly object[]): Promise<this> {
    const tuples: CheckpointTuple[] = await this.saver.serde.loadsTyped("json", JSON.stringify(dumped));
    for (const tuple of tuples) await put(tuple, this.saver);
    return this;
  }

  async state(checkpoint: string): Promise<Record<string, unknown>> {
    return (await this.graph.getState((await this.find(checkpoint)).config)).values;
  }

  /**
   * A new recording that stands where this one stood at a checkpoint, ready to be resumed. LangGraph's own forks would
   * not do: they give the enclosing step a new id, so a subgraph would start again from its first node.
   */
  async fork(checkpoint: string, edits: object): Promise<Recording> {
    const fields = Object.keys(await this.state(checkpoint));
    const stray = Object.keys(edits).find((field) => !fields.includes(field));
    if (stray !== undefined) {
      throw invalid(`This step's state has no field ${JSON.stringify(stray)}. It has: ${fields.join(", ")}.`);
    }
    const fork = await Recording.of(this.graph);
    const target = await this.find(checkpoint);
    Object.assign(target.checkpoint.channel_values, edits);
    const enclosing = await Promise.all(Object.values(target.metadata?.parents ?? {}).map((id) => this.find(id)));
    // Without their writes, the steps that were about to run are still to be run.
    for (const head of [...enclosing, target]) await this.copy({ ...head, pendingWrites: [] }, fork.saver);
    return fork;
  }

  private async copy(tuple: CheckpointTuple, into: BaseCheckpointSaver): Promise<void> {
    const parent = tuple.parentConfig && (await this.saver.getTuple(tuple.parentConfig));
    if (parent) await this.copy(parent, into);
    await put(tuple, into);
  }

  private async find(checkpoint: string): Promise<CheckpointTuple> {
    for await (const tuple of this.saver.list({ configurable: THREAD })) {
      if (tuple.checkpoint.id === checkpoint) return tuple;
    }
    const remedy = "Pass the checkpoint of one of its step events.";
    throw invalid(`This trace has no checkpoint ${JSON.stringify(checkpoint)}. ${remedy}`);
  }
}
