import { z } from "zod";
import type { Found } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Result } from "../../core/result.js";
import type { TraceEvent } from "../../core/trace.js";
import type { Listener } from "../../core/trace-span.js";
import { Budget } from "../../core/usage.js";
import { type ModelOption, resolveReasoner } from "../../models/reasoner.js";
import { drive, type Job } from "./drive.js";
import { Recording, THREAD } from "./replay.js";

export interface ReplayOptions {
  /** Fields of the state to replace first. */
  state?: Record<string, unknown>;
  /** Default: that of the run being replayed. */
  model?: ModelOption;
  /** Default: that of the run being replayed. The steps before the checkpoint count against it. */
  budget?: Budget;
  signal?: AbortSignal;
}

/** A run under way. Iterating it gives every event from the first, however late, and throws if the run does. */
export interface Trace extends AsyncIterable<TraceEvent> {
  readonly result: Promise<Result>;
  /** A copy of the state just before a step. */
  state(checkpoint: string): Promise<Record<string, unknown>>;
  /** Runs again from just before a step, as a new run. The steps before it are kept, and this run is not changed. */
  replay(checkpoint: string, options?: ReplayOptions): Trace;
}

const Replay = z.strictObject({
  state: z.record(z.string(), z.unknown()).default({}),
  model: z.custom<ModelOption>().optional(),
  budget: Budget.optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

interface Recorded {
  job: Job;
  recording: Recording;
}

/** A list that can be read while it is being written, by any number of readers. */
class Log {
  readonly events: TraceEvent[] = [];
  private ended = false;
  private readonly waiting: (() => void)[] = [];

  add(event: TraceEvent): void {
    this.events.push(event);
    this.wake();
  }

  end(): void {
    this.ended = true;
    this.wake();
  }

  async *read(): AsyncGenerator<TraceEvent> {
    for (let next = 0; next < this.events.length || !this.ended; ) {
      const event = this.events[next];
      if (event) yield structuredClone(event);
      else await new Promise<void>((resolve) => this.waiting.push(resolve));
      if (event) next++;
    }
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}

function follow(ready: Promise<Recorded>): Trace {
  const log = new Log();
  const result = ready
    .then(({ job }) => {
      const onEvent: Listener = (event) => {
        log.add(structuredClone(event));
        return job.onEvent?.(event);
      };
      return drive({ ...job, onEvent });
    })
    .finally(() => log.end());
  // A caller who only iterates over the events gets the error from the iterator.
  result.catch(() => {});

  /** LangGraph saves checkpoints in the background, so they are all there only when the run is over. */
  const finished = () => result.catch(() => {}).then(() => ready);

  async function forked(checkpoint: string, options: ReplayOptions): Promise<Recorded> {
    const { state, model, budget, signal } = parse(Replay, options, "replay options");
    const { job, recording } = await finished();
    const changes = compact({ model: model && (await resolveReasoner(model)), budget });
    const fork = await recording.fork(checkpoint, state);
    const context = { ...job.context, ...changes };
    return { recording: fork, job: { ...job, controller: fork.graph, context, signal, replayOf: log.events[0]?.run } };
  }

  return {
    result,
    state: async (checkpoint) => (await finished()).recording.state(checkpoint),
    replay: (checkpoint, options = {}) => follow(forked(checkpoint, options)),
    async *[Symbol.asyncIterator]() {
      yield* log.read();
      await result;
    },
  };
}

/** Starts a job, keeping its events and checkpoints. */
export const record = (preparing: Promise<Job>): Trace =>
  follow(
    preparing.then(async (job) => {
      const recording = await Recording.of(job.controller);
      const seen: Found[] = [];
      return { recording, job: { ...job, controller: recording.graph, thread: THREAD, seen } };
    }),
  );
