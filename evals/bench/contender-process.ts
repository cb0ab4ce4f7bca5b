import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { Clock } from "./clock.js";
import type { ContenderName } from "./contenders.js";
import type { Jobs } from "./worker.js";

export interface Settings {
  clock: Clock;
  sizes: number[];
  postgres?: string;
  /** A data set's name or path. */
  data: string;
}

/** A contender with some number of turns, as the parent process sees it. */
export class ContenderProcess {
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;
  private reject?: (error: Error) => void;

  constructor(
    readonly name: ContenderName,
    readonly size: number,
    { clock, postgres = "" }: Settings,
  ) {
    const execArgv = [...process.execArgv, "--expose-gc"];
    this.child = fork(new URL("./worker.js", import.meta.url), [name, String(size), clock, postgres], { execArgv });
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
