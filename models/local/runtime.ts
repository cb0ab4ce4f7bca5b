import { availableParallelism } from "node:os";
import { setImmediate as breathe } from "node:timers/promises";
import { z } from "zod";
import { messageOf, parse, RecollectError } from "../../core/errors.js";
import type { Encoding } from "./tokenizer.js";

export type Outputs = Record<string, { data: Float32Array; dims: readonly number[] } | undefined>;

export interface Session {
  /** Whether `run` takes more than one input. */
  batches: boolean;
  /**
   * Runs inputs as one batch, padded to the longest. 8-bit models round a whole batch on one scale, so a result that
   * must not depend on its mates has to run alone.
   */
  run(inputs: readonly Encoding[], signal?: AbortSignal): Promise<Outputs>;
}

/** The part of onnxruntime-node that we use. Release 1.17.0 ships no declarations. */
interface Runtime {
  Tensor: new (type: "int64", data: BigInt64Array, dims: number[]) => unknown;
  InferenceSession: {
    create(
      path: string,
      options: Record<string, unknown>,
    ): Promise<{ inputNames: string[]; run(feeds: Record<string, unknown>): Promise<Outputs> }>;
  };
}

const INPUTS: Record<string, (input: Encoding) => number[]> = {
  input_ids: ({ ids }) => ids,
  token_type_ids: ({ types }) => types,
  attention_mask: ({ ids }) => ids.map(() => 1),
};

/**
 * The runtime's extra threads spin while they wait, and its Node binding cannot turn that off. So they get half of
 * the cores at most, and a two-core machine runs none.
 */
export function threadCount(env = process.env, cores = availableParallelism()): number {
  if (!env.RECOLLECT_THREADS) return Math.max(1, Math.min(4, Math.floor(cores / 2)));
  const error = "expected a whole number from 1 to 256";
  const Count = z.coerce.number({ error }).int({ error }).min(1, { error }).max(256, { error });
  return parse(Count, env.RECOLLECT_THREADS, "RECOLLECT_THREADS");
}

/**
 * Starts the runtime, and gives the function that opens an ONNX file on it. A graph that we `converted` is written in
 * fused operators, so the runtime need not spend time on looking for them.
 */
export async function startRuntime(): Promise<(path: string, converted?: boolean) => Promise<Session>> {
  const options = {
    intraOpNumThreads: threadCount(),
    interOpNumThreads: 1,
    enableMemPattern: false,
    logSeverityLevel: 4,
  };
  const { InferenceSession, Tensor } = await importRuntime();
  return async (path, converted) => {
    const graphOptimizationLevel = converted ? "disabled" : "all";
    const session = await InferenceSession.create(path, { ...options, graphOptimizationLevel });
    return {
      batches: session.inputNames.includes("attention_mask"),
      async run(inputs, signal) {
        // Inference blocks the thread, so timers and sockets get their turn first.
        await takeTurn();
        signal?.throwIfAborted();
        const length = Math.max(...inputs.map(({ ids }) => ids.length));
        const feeds: Record<string, unknown> = {};
        for (const [name, valuesOf] of Object.entries(INPUTS)) {
          if (!session.inputNames.includes(name)) continue;
          const data = new BigInt64Array(inputs.length * length);
          for (const [row, input] of inputs.entries()) data.set(valuesOf(input).map(BigInt), row * length);
          feeds[name] = new Tensor("int64", data, [inputs.length, length]);
        }
        return session.run(feeds);
      },
    };
  };
}

let lastTurn: Promise<void> = Promise.resolve();

/** Lets one caller through per turn of the event loop, however many are waiting. */
function takeTurn(): Promise<void> {
  lastTurn = lastTurn.then(() => breathe());
  return lastTurn;
}

async function importRuntime(): Promise<Runtime> {
  try {
    // @ts-expect-error See Runtime.
    const module: Runtime & { default?: Runtime } = await import("onnxruntime-node");
    return module.default ?? module;
  } catch (cause) {
    const reason = messageOf(cause).split("\n")[0] ?? "";
    const message = `The local models cannot run, as onnxruntime-node did not load (${reason}). ${remedyFor(reason)}`;
    throw new RecollectError("DOWNLOAD_FAILED", message, { cause });
  }
}

function remedyFor(reason: string): string {
  // Loading it on the main thread first also avoids this error, but the process may then crash as it exits.
  if (/did not self-register/.test(reason)) {
    return "It cannot load again once the worker threads that used it have ended. Keep workers alive, or use child processes.";
  }
  if (/failed to map segment|cannot allocate memory/i.test(reason))
    return "Raise the process's memory limit (ulimit -v).";
  if (/Cannot find package/.test(reason)) return "Install it, and keep it out of your bundle.";
  return "It needs macOS, Windows or Linux with glibc, on x64 or arm64.";
}
