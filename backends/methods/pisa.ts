import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { Instant, Query, TimeZone } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { Guided, type GuidedOptions } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { closest } from "./parts/pairs.js";
import type { Search } from "./parts/search.js";
import type { Work } from "./parts/work.js";
import { type Bucket, Buckets, bucketsFor, GENERAL, storedBuckets } from "./pisa/buckets.js";
import { extractRows } from "./pisa/extract.js";
import { fileRows } from "./pisa/file-rows.js";
import { type Plan, planAggregation } from "./pisa/plan.js";
import { type Aggregate, activeRows, runPlan, searchWithFigure } from "./pisa/read.js";
import { outline, ROW, type Row, toRow } from "./pisa/rows.js";

export interface PisaOptions extends MethodOptions, GuidedOptions {
  /** What the agent is for, from which the model designs the buckets, or the buckets themselves. */
  goal?: string | Bucket[];
  /** The score from which a row joins a known topic. Default: 0.7. */
  topicThreshold?: number;
  /** The score from which a row joins a known element. Default: 0.7. */
  elementThreshold?: number;
}

interface Pisa {
  /** The buckets with their keys, and the topics and elements filed in them so far. */
  structure(options?: FlushOptions): Promise<(Bucket & { topics: ReturnType<typeof outline> })[]>;
  /** An exact figure over every active row, for a plan or for a question that the model turns into one. */
  aggregate(
    asked: string | z.input<typeof Plan>,
    options?: FlushOptions & { now?: Date | string; timeZone?: string },
  ): Promise<Aggregate>;
}

type Goal = string | Bucket[];

const Clock = z.object({ now: Instant.optional(), timeZone: TimeZone.optional() });

function tables({ read, change }: Handle, goal: Goal): Pisa {
  const bucketsOf = async (options?: FlushOptions) =>
    typeof goal !== "string"
      ? goal
      : ((await read((view) => storedBuckets(view, goal), options)) ??
        change((work) => bucketsFor(work, goal), options));
  return {
    async structure(options) {
      const [buckets, rows] = [await bucketsOf(options), await read(activeRows, options)];
      return buckets.map((bucket) => ({ ...structuredClone(bucket), topics: outline(rows, bucket.name) }));
    },
    async aggregate(asked, options = {}) {
      const [buckets, rows] = [await bucketsOf(options), await read(activeRows, options)];
      if (typeof asked !== "string") return runPlan(asked, buckets, rows);
      const [question, clock] = [parse(Query, asked, "question"), parse(Clock, options, "aggregate options")];
      const { plan } = await read(
        (view) => view.judge(planAggregation, { question, ...clock, buckets, rows }),
        options,
      );
      if (plan) return runPlan(plan, buckets, rows);
      throw new RecollectError(
        "INVALID_INPUT",
        "The model found nothing in the buckets to count or add up. Use search.",
      );
    },
  };
}

/** While there are no more rows than this, the model is shown them all. */
const FEW = 40;

async function rowsNear(turns: readonly MemoryRecord[], work: Work, rows: Row[]): Promise<Row[]> {
  if (rows.length <= FEW) return rows;
  return closest(await Promise.all(turns.map(({ text }) => work.find(text, { kind: ROW }, { k: 4 })))).map(toRow);
}

const Threshold = z.number().min(0).max(1).default(0.7);

/** PISA: typed rows in buckets that suit the agent's goal, so that code can count, add up and compare them exactly. */
export function pisa(store: Store, options: PisaOptions = {}): MethodMemory<Pisa> {
  const { goal, guided, topicThreshold, elementThreshold, ...common } = methodOptions("pisa", options, {
    goal: (typeof options?.goal === "string" ? Query : Buckets.default(GENERAL)) as z.ZodType<Goal>,
    guided: Guided,
    topicThreshold: Threshold,
    elementThreshold: Threshold,
  });
  const computing = async (search: Search) =>
    searchWithFigure(search, typeof goal === "string" ? ((await storedBuckets(search, goal)) ?? []) : goal);
  return methodMemory(
    store,
    common,
    {
      name: "pisa",
      batch: 30,
      async apply(turns, work) {
        const buckets = typeof goal === "string" ? await bucketsFor(work, goal) : goal;
        const stored = await activeRows(work);
        const segment = { buckets, known: await rowsNear(turns, work, stored), turns };
        const { rows } = await work.judge(extractRows, segment);
        await fileRows(work, rows, segment, stored, { topicThreshold, elementThreshold });
      },
      search: guided ? computing : undefined,
      keeps: ({ status }) => status === "superseded",
    },
    (handle) => tables(handle, goal),
  );
}
