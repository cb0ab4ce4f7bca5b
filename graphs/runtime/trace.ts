import { z } from "zod";
import type { Found } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Filter } from "../../core/filter.js";
import { idsOf } from "../../core/record.js";
import type { Result } from "../../core/result.js";
import type { TraceEvent } from "../../core/trace.js";
import type { Listener } from "../../core/trace-span.js";
import { Budget } from "../../core/usage.js";
import { type ModelOption, resolveReasoner } from "../../models/reasoner.js";
import { toRecords } from "../../nodes/runtime/found.js";
import { drive, type Job } from "./drive.js";
import { nameOf } from "./registry.js";
import { Recording, THREAD } from "./replay.js";
import { checkStillStored, goneAmong, refuseIfAny, type Saved, storedBehind, writeSaved } from "./saved.js";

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
  /** The run as JSON text, for `loadTrace`. It holds the text of every record that the run read. */
  save(): Promise<string>;
}

const Replay = z.strictObject({
  state: z.record(z.string(), z.unknown()).default({}),
  model: z.custom<ModelOption>().optional(),
  budget: Budget.optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** A job, with what a saved trace needs in order to set it up again. */
export interface Prepared extends Job {
  named: boolean;
  filter?: Filter;
}

interface Recorded {
  job: Prepared;
  recording: Recording;
  /** The file that this trace, or the one that it replays, was loaded from. */
  saved?: Saved;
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

function running({ job }: Recorded, log: Log): Promise<Result> {
  const onEvent: Listener = (event) => {
    log.add(structuredClone(event));
    return job.onEvent?.(event);
  };
  return drive({ ...job, onEvent });
}

/** Tells a saved run's events, and ends as it ended. */
function retelling({ saved }: Recorded, log: Log): Result {
  for (const event of saved?.events ?? []) log.add(event);
  const last = log.events.at(-1);
  if (last?.type === "run_end") return structuredClone(last.result);
  const error = last?.type === "run_error" ? last.error : { message: "The saved run has no end." };
  throw Object.assign(new Error(error.message), error);
}

async function checkReplayable({ job, recording }: Recorded, saved: Saved): Promise<void> {
  if (`${saved.nodes.toSorted()}` !== `${recording.nodes.toSorted()}`) {
    const remedy = "Replay it with the controller and release that made it, or ask the question afresh.";
    throw new RecollectError("INVALID_INPUT", `The trace was made by a graph with other steps. ${remedy}`);
  }
  await checkStillStored(saved.stored, job.context.backend);
}

/** What a replay may still cite. It is refused if a state that it goes on from holds a record that is gone. */
async function stillSeen({ seen = [], context }: Job, fork: Recording): Promise<Found[]> {
  const records = toRecords(seen);
  const gone = await goneAmong(records, context.backend);
  if (gone.length === 0) return records;
  const held = JSON.stringify(await fork.dump());
  refuseIfAny(idsOf(gone).filter((id) => held.includes(JSON.stringify(id))));
  return records.filter((record) => !gone.includes(record));
}

async function toText({ job, recording, saved }: Recorded, events: TraceEvent[]): Promise<string> {
  const { backend, now = "", timeZone = "UTC", budget, hints } = job.context;
  const seen = toRecords(job.seen ?? []);
  return writeSaved({
    controller: nameOf(job.controller),
    named: job.named,
    nodes: saved?.nodes ?? recording.nodes,
    question: job.input.question,
    now,
    timeZone,
    filter: job.filter,
    budget,
    hints: Array.isArray(hints) ? hints : undefined,
    events,
    seen,
    stored: [...new Map([...(await storedBehind(seen, backend)), ...(saved?.stored ?? [])])],
    checkpoints: await recording.dump(),
  });
}

function follow(
  ready: Promise<Recorded>,
  play: (recorded: Recorded, log: Log) => Result | Promise<Result> = running,
): Trace {
  const log = new Log();
  const result = ready.then((recorded) => play(recorded, log)).finally(() => log.end());
  // A caller who only iterates over the events gets the error from the iterator.
  result.catch(() => {});

  /** LangGraph saves checkpoints in the background, so they are all there only when the run is over. */
  const finished = () => result.catch(() => {}).then(() => ready);

  async function forked(checkpoint: string, options: ReplayOptions): Promise<Recorded> {
    const { state, model, budget, signal } = parse(Replay, options, "replay options");
    const recorded = await finished();
    const { job, recording, saved } = recorded;
    if (saved) await checkReplayable(recorded, saved);
    const changes = compact({ model: model && (await resolveReasoner(model)), budget });
    const fork = await recording.fork(checkpoint, state);
    const context = { ...job.context, ...changes };
    const seen = await stillSeen(job, fork);
    return {
      saved,
      recording: fork,
      job: { ...job, controller: fork.graph, context, seen, signal, replayOf: log.events[0]?.run },
    };
  }

  return {
    result,
    state: async (checkpoint) => (await finished()).recording.state(checkpoint),
    replay: (checkpoint, options = {}) => follow(forked(checkpoint, options)),
    save: async () => toText(await finished(), log.events),
    async *[Symbol.asyncIterator]() {
      yield* log.read();
      await result;
    },
  };
}

/** Starts a job, keeping its events and checkpoints. */
export const record = (preparing: Promise<Prepared>): Trace =>
  follow(
    preparing.then(async (job) => {
      const recording = await Recording.of(job.controller);
      const seen: Found[] = [];
      return { recording, job: { ...job, controller: recording.graph, thread: THREAD, seen } };
    }),
  );

/** A saved run, as if it had just ended here. Nothing runs until it is replayed. */
export const restore = (loading: Promise<{ job: Prepared; saved: Saved }>): Trace =>
  follow(
    loading.then(async ({ job, saved }) => {
      const recording = await (await Recording.of(job.controller)).restore(saved.checkpoints);
      return { saved, recording, job: { ...job, controller: recording.graph, thread: THREAD, seen: [...saved.seen] } };
    }),
    retelling,
  );
