import { AsyncLocalStorage } from "node:async_hooks";
import type { Meter, Usage } from "../core/usage.js";
import type { ReplyCache } from "../models/chat/cache.js";
import type { Reasoner } from "../models/judgment.js";
import type { Journal } from "./journal.js";
import type { Cost } from "./results.js";

/** The bill of the ingestion or question in progress. */
const bills = new AsyncLocalStorage<Cost>();

export const noCost = (): Cost => ({ modelCalls: 0, inputTokens: 0, outputTokens: 0, ms: 0 });

export function addCost(total: Cost, { modelCalls = 0, inputTokens = 0, outputTokens = 0, ms = 0 }: Partial<Cost>) {
  total.modelCalls += modelCalls;
  total.inputTokens += inputTokens;
  total.outputTokens += outputTokens;
  total.ms += ms;
  return total;
}

/** Adds the time of `work`, and its calls to any `billed` reasoner, to `cost`, whether or not it succeeds. */
export async function billTo<Value>(cost: Cost, work: () => Value | Promise<Value>): Promise<Value> {
  const started = performance.now();
  try {
    return await bills.run(cost, work);
  } finally {
    cost.ms = Math.round(100 * (cost.ms + performance.now() - started)) / 100;
  }
}

/** The same reasoner, which also bills the work in progress. So a backend's own calls count, wherever it makes them. */
export const billed = (reasoner: Reasoner): Reasoner => ({
  kind: reasoner.kind,
  promptTokens: reasoner.promptTokens,
  get compact() {
    return reasoner.compact;
  },
  judge(judgment, input, meter, config) {
    const bill = bills.getStore() ?? noCost();
    const tapped: Meter = Object.create(meter);
    tapped.spend = (usage: Partial<Usage>) => {
      meter.spend(usage);
      addCost(bill, { ...usage, ms: 0 });
    };
    return reasoner.judge(judgment, input, tapped, config);
  },
});

export interface SavedReply {
  reply: string;
  ms: number;
}

/** A reply cache that also bills the time that a saved reply first took, so that reuse does not flatter latency. */
export function timedReplies(journal: Journal<SavedReply>): ReplyCache {
  const asked = new Map<string, number>();
  return {
    get(key) {
      const saved = journal.get(key);
      if (saved) addCost(bills.getStore() ?? noCost(), { ms: saved.ms });
      else asked.set(key, performance.now());
      return saved?.reply;
    },
    set(key, reply) {
      const now = performance.now();
      journal.set(key, { reply, ms: Math.round(now - (asked.get(key) ?? now)) });
    },
  };
}
