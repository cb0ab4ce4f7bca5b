import { batches } from "../../../core/batches.js";
import { hasCode, RecollectError } from "../../../core/errors.js";
import type { MemoryRecord } from "../../../core/record.js";
import { idsOf } from "../../../core/record.js";
import { estimateTokens } from "../../../core/usage.js";
import { retract } from "./erasure.js";
import type { FlushOptions, Method } from "./method.js";
import { commit, pendingAmong } from "./progress.js";
import { SHOWN_CHARACTERS } from "./turns.js";
import type { Setting } from "./view.js";
import { Work } from "./work.js";

/** A unit fills half of a prompt of the usual size, which leaves room for instructions and neighbours. */
const PROMPT_TOKENS = 6_000;
const UNIT_TOKENS = 3_000;
/** Units that are prepared at once. */
const AHEAD = 4;
/** Failures in a row after which the model is given up on: enough to halve a unit down to the one turn at fault. */
const PATIENCE = 7;

/** Cuts pending turns, oldest first, into units of work. With `hold`, the last stays behind unless it is full. */
export function toUnits(
  turns: readonly MemoryRecord[],
  method: Pick<Method, "batch" | "spansSessions" | "shown" | "fillsPrompt" | "buffers">,
  hold: boolean,
  promptTokens = PROMPT_TOKENS,
): MemoryRecord[][] {
  const { spansSessions, shown, fillsPrompt, buffers } = method;
  const scale = fillsPrompt ? promptTokens / PROMPT_TOKENS : 1;
  const batch = buffers ? method.batch : scale * method.batch;
  const groupOf = (turn?: MemoryRecord) => (spansSessions ? undefined : turn?.session);
  const units: { turns: MemoryRecord[]; tokens: number }[] = [];
  const open = new Map<string | undefined, (typeof units)[number]>();
  for (const turn of turns) {
    const tokens = estimateTokens((shown?.([turn])[0] ?? turn).text.slice(0, SHOWN_CHARACTERS));
    let unit = open.get(groupOf(turn));
    if (!unit || unit.turns.length >= batch || unit.tokens + tokens > scale * UNIT_TOKENS) {
      unit = { turns: [], tokens: 0 };
      units.push(unit);
      open.set(groupOf(turn), unit);
    }
    unit.turns.push(turn);
    unit.tokens += tokens;
  }
  const filling = hold ? open.get(groupOf(turns.at(-1))) : undefined;
  return units.filter((unit) => unit !== filling || unit.turns.length >= batch).map((unit) => unit.turns);
}

/** Works through units, and keeps count whatever stops it. */
export class Run<Prepared> {
  readonly done = new Set<string>();
  /** Turns on which the model gave no usable reply even when shown them alone. */
  readonly refused = new Set<string>();
  private failure?: unknown;
  private failures = 0;
  private total = 0;

  constructor(
    private readonly method: Method<Prepared>,
    /** Runs a write while the scope takes no other. */
    private readonly exclusively: <Value>(write: () => Promise<Value>) => Promise<Value>,
    private readonly onProgress?: FlushOptions["onProgress"],
  ) {}

  async through(units: readonly MemoryRecord[][], setting: Setting): Promise<void> {
    const turns = idsOf(units.flat());
    this.total = turns.length;
    await this.exclusively(() => retract(setting, turns, this.method.keeps));
    // Preparing ahead could spend a whole budget on units that it then cannot finish.
    const ahead = Object.values(setting.meter.left).some((left) => left !== undefined) ? 1 : AHEAD;
    const started: ReturnType<typeof this.start>[] = [];
    for (const unit of units) {
      started.push(this.start(unit, setting));
      for (const oldest of started.splice(0, started.length - ahead + 1)) await this.finish(oldest);
    }
    for (const rest of started) await this.finish(rest);
    if (this.refused.size > 0) throw this.failure;
  }

  private start(turns: MemoryRecord[], setting: Setting) {
    const work = new Work(setting);
    const prepared = (async () => (await this.method.prepare?.(turns, work)) as Prepared)();
    prepared.catch(() => {});
    return { turns, work, prepared };
  }

  private async finish({ turns, work, prepared }: ReturnType<typeof this.start>): Promise<void> {
    let again: MemoryRecord[][];
    try {
      await this.method.apply(turns, work, await prepared);
      if (await this.exclusively(() => commit(work, turns))) {
        for (const { id } of turns) this.done.add(id);
        this.failures = 0;
        return this.onProgress?.({ done: this.done.size, total: this.total });
      }
      this.failure ??= new RecollectError("BACKEND_FAILED", "Other writers kept changing the records being worked on.");
      again = [await pendingAmong(work.setting, idsOf(turns))].filter((unit) => unit.length > 0);
    } catch (error) {
      if (!hasCode(error, "MODEL_REPLY")) throw error;
      this.failure = error;
      again = turns.length > 1 ? batches(turns, Math.ceil(turns.length / 2)) : [];
      if (again.length === 0) for (const { id } of turns) this.refused.add(id);
    }
    if (++this.failures >= PATIENCE) throw this.failure;
    for (const unit of again) await this.finish(this.start(unit, work.setting));
  }
}
