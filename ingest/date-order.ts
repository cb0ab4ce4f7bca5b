import { DateTime } from "luxon";
import { type DateOrder, onlyReading, readWritten } from "../core/time/written.js";
import { type Draft, invalid, type ReadOptions, type Said, shown, UnsettledOrder } from "./draft.js";

interface Evidence {
  order: DateOrder;
  /** What showed it, for error messages. */
  from: string;
}

/** Enough different days to tell which number moves. */
const DAYS_COMPARED = 50;
/** How many times longer a chat must last with its year last than with it first, for the year to be taken as first. */
const STRETCH = 10;
const APPLE_EPOCH_MS = Date.UTC(2001, 0, 1);

/** Seconds, milliseconds or nanoseconds since 2001, up to 2032. A larger count is from 1970. */
function fromAppleEpoch(at: unknown): string | undefined {
  const count = /^\d{9,}(\.\d+)?$/.test(String(at)) ? Number(at) : 0;
  const unit = [1, 1e3, 1e6, 1e9].find((unit) => count / unit >= 1e8 && count / unit < 1e9);
  return unit ? new Date(APPLE_EPOCH_MS + Math.round((count / unit) * 1e3)).toISOString() : undefined;
}

type Readings = Partial<Record<DateOrder, string>>;

const dayIn = (iso = "") => Date.parse(iso.slice(0, 10));

/** Read day first, 26/3/14 and 26/3/15 are a year apart. Read year first, they are a chat's next day. */
function movesAsYearFirst(days: readonly Readings[]): boolean {
  const path = (order: DateOrder) =>
    days.slice(1).reduce((sum, day, index) => sum + Math.abs(dayIn(day[order]) - dayIn(days[index]?.[order])), 0);
  return days.every(({ ymd }) => dayIn(ymd) <= Date.now()) && STRETCH * path("ymd") < path("dmy");
}

/** The first date that can be read only one way, such as 25/03/2025, unless the dates show that their year is first. */
async function findEvidence(drafts: AsyncIterable<Draft>, { onWarning }: ReadOptions): Promise<Evidence | undefined> {
  let first: Evidence | undefined;
  /** The file's different days, for as long as they could all have the year first. */
  let days: Readings[] | undefined = [];
  for await (const draft of drafts) {
    const written = "at" in draft ? readWritten(draft.at) : undefined;
    if (!("at" in draft) || !written || "iso" in written) continue;
    const { dmy, mdy, ymd } = written.readings;
    if (!dmy !== !mdy) first ??= { order: dmy ? "dmy" : "mdy", from: `${shown(draft.at)} (${draft.place})` };
    if (!ymd || !dmy) days = undefined;
    else if (days && days.length < DAYS_COMPARED && dayIn(days.at(-1)?.ymd) !== dayIn(ymd)) days.push(written.readings);
    if (first && (!days || days.length === DAYS_COMPARED)) break;
  }
  if (!first || !days || !movesAsYearFirst(days)) return first;
  // Two days may be the same birthday in two years.
  const order = days.length > 2 ? "ymd" : first.order;
  const other = order === "ymd" ? first.order : "ymd";
  const message = `${first.from} was read in the order ${order}. If that is wrong, pass --date-order ${other}.`;
  onWarning?.({ code: "DATE_ORDER_GUESSED", message });
  return { ...first, order };
}

const dayOf = (iso: string, format: string) => DateTime.fromISO(iso.slice(0, 10), { locale: "en" }).toFormat(format);

/**
 * Returns a function that gives the times of one file as ISO text. All of a file's dates have one order, so at the
 * first date that needs it, `reread` is searched for a date that shows which.
 */
export function timeReader(reread: () => AsyncIterable<Draft>, options: ReadOptions) {
  const given = options.dateOrder;
  let evidence: Promise<Evidence | undefined> | undefined =
    given && Promise.resolve({ order: given, from: `--date-order ${given}` });

  return async ({ at, place, mayCountFrom2001 }: Said): Promise<string | undefined> => {
    if (at === undefined || at === null || at === "") return undefined;
    const isApple = options.epoch ? options.epoch === "apple" : mayCountFrom2001;
    const appleTime = isApple ? fromAppleEpoch(at) : undefined;
    if (appleTime) return appleTime;
    const written = readWritten(at);
    if (!written) throw invalid(place, `${shown(at)} is not a date. Write it like 2026-03-02 18:00.`);
    if ("iso" in written) return written.iso;

    evidence ??= findEvidence(reread(), options);
    const known = await evidence;
    const { readings } = written;
    if (known) {
      if (readings[known.order]) return readings[known.order];
      throw invalid(place, `${shown(at)} does not fit the order of ${known.from}. Write all dates in one order.`);
    }
    const { dmy, mdy } = readings;
    if (!dmy || !mdy)
      throw new UnsettledOrder(place, `${shown(at)} is a date only if its year is first. Pass --date-order ymd.`);
    const only = onlyReading(written);
    if (only) return only;
    const choice = `${dayOf(dmy, "d LLLL")} or ${dayOf(mdy, "LLLL d")}`;
    throw new UnsettledOrder(place, `${shown(at)} could be ${choice}. Pass --date-order dmy or mdy.`);
  };
}
