import { cancellable } from "./cancel.js";

/** Named queues, each of which runs its tasks in the order given. An idle queue takes no memory. */
export class Queues {
  private readonly tails = new Map<string, Promise<unknown>>();

  /** The queues that have a task waiting or running. */
  get busy(): string[] {
    return [...this.tails.keys()];
  }

  /** A task also waits for what is now in the queues `behind`. One that is cancelled while it waits never starts. */
  run<Value>(queue: string, task: () => Promise<Value>, signal?: AbortSignal, behind: readonly string[] = []) {
    const earlier = Promise.all([queue, ...behind].map((name) => this.tails.get(name)));
    const result = cancellable(() => earlier, signal).then(task);
    const tail: Promise<void> = Promise.allSettled([earlier, result]).then(() => {
      if (this.tails.get(queue) === tail) this.tails.delete(queue);
    });
    this.tails.set(queue, tail);
    return result;
  }

  /** Waits for every task, also those that are queued meanwhile. */
  async idle(): Promise<void> {
    while (this.tails.size > 0) await Promise.all(this.tails.values());
  }
}
