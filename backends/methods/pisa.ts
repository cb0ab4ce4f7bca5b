import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { Instant, Query, TimeZone } from "../../core/fields.js";
import { chronologically, distinct, type MemoryRecord } from "../../core/record.js";
import { Guided, type GuidedOptions } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { BATCH, closestTo, scaledTo, shortlyBefore } from "./parts/nearby.js";
import type { Search } from "./parts/search.js";
import type { Work } from "./parts/work.js";
import { type Bucket, Buckets, bucketsFor, GENERAL, storedBuckets } from "./pisa/buckets.js";
import { extractRows } from "./pisa/extract.js";
import { WEEK_STARTS, type WeekStart } from "./pisa/figure.js";
import { fileRows } from "./pisa/file-rows.js";
import { type Plan, planAggregation } from "./pisa/plan.js";
import { type Aggregate, activeRows, runPlan, searchWithFigure } from "./pisa/read.js";
import { outline, ROW, type Row, rowIndex, toRow } from "./pisa/rows.js";

export interface PisaOptions extends MethodOptions, GuidedOptions {
  /** What the agent is for, from which the model designs the buckets, or the buckets themselves. */
  goal?: string | Bucket[];
  /** The score from which a row joins a known topic. Default: 0.7. */
  topicThreshold?: number;
  /** The score from which a row joins a known element. Default: 0.7. */
  elementThreshold?: number;
  /** The day that starts a week. Default: unknown, so a week's figure is given for both where they differ. */
  weekStart?: WeekStart;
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

/** The stored rows that the model is shown: the latest, which a turn may repeat or correct, and the most alike. */
const KNOWN = { latest: 20, closest: 20 };

async function rowsNear(turns: readonly MemoryRecord[], work: Work): Promise<Row[]> {
  const filter = { kind: ROW };
  const latest = scaledTo(turns, KNOWN.latest);
  const most = latest + KNOWN.closest;
  const oldest = await work.scan(filter, most + 1);
  if (oldest.length <= most) return oldest.map(toRow);
  const near = [...(await shortlyBefore(work, turns, filter, latest)), ...(await closestTo(work, turns, filter, most))];
  return distinct(near).slice(0, most).sort(chronologically).map(toRow);
}

const Threshold = z.number().min(0).max(1).default(0.7);

/** PISA: typed rows in buckets that suit the agent's goal, so that code can count, add up and compare them exactly. */
export function pisa(store: Store, options: PisaOptions = {}): MethodMemory<Pisa> {
  const { goal, guided, weekStart, topicThreshold, elementThreshold, ...common } = methodOptions("pisa", options, {
    goal: (typeof options?.goal === "string" ? Query : Buckets.default(GENERAL)) as z.ZodType<Goal>,
    guided: Guided,
    weekStart: z.enum(WEEK_STARTS).optional(),
    topicThreshold: Threshold,
    elementThreshold: Threshold,
  });
  async function search(search: Search) {
    const buckets = typeof goal === "string" ? ((await storedBuckets(search, goal)) ?? []) : goal;
    return searchWithFigure(search, { buckets, guided, weekStart });
  }
  return methodMemory(
    store,
    common,
    {
      name: "pisa",
      batch: BATCH,
      spansSessions: true,
      fillsPrompt: true,
      async apply(turns, work) {
        const buckets = typeof goal === "string" ? await bucketsFor(work, goal) : goal;
        await rowIndex.update(work);
        const segment = { buckets, known: await rowsNear(turns, work), turns };
        const { rows } = await work.judge(extractRows, segment);
        await fileRows(work, rows, segment, { topicThreshold, elementThreshold });
      },
      search,
      keeps: ({ status }) => status === "superseded",
    },
    (handle) => tables(handle, goal),
  );
}
