import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { Clock } from "./clock.js";
import type { ContenderName } from "./contenders.js";
import type { Corpus } from "./corpus.js";
import type { Jobs } from "./worker.js";

export interface Settings {
  clock: Clock;
  sizes: number[];
  postgres?: string;
  /** A data set's name or path. */
  data?: string;
  /** A folder in which `lance-spans` keeps its store for the next run. */
  keep?: string;
  /** A built clone that `answers` times beside this one. */
  against?: string;
  /** Whether the stores on disk are also timed with all turns in one session. */
  oneSession: boolean;
}

/** A contender with some number of turns, as the parent process sees it. */
export class ContenderProcess {
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;
  private reject?: (error: Error) => void;

  constructor(
    name: ContenderName,
    readonly size: number,
    readonly corpus: Corpus,
    { clock, postgres = "" }: Settings,
    readonly label: string = name,
  ) {
    const execArgv = [...process.execArgv, "--expose-gc"];
    const worker = new URL("./worker.js", import.meta.url);
    this.child = fork(worker, [name, clock, postgres], { execArgv, serialization: "advanced" });
    this.ended = once(this.child, "exit").then(() => this.reject?.(new Error(`${name} failed.`)));
  }

  run<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    return new Promise((resolve, reject) => {
      this.reject = reject;
      this.child.once("message", (reply) => resolve(Object(reply).value)).send([job, ...args]);
    });
  }

  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    await this.ended;
  }
}
