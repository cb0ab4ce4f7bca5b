import { DateTime } from "luxon";
import { type DateOrder, onlyReading, readWritten } from "../core/time/written.js";
import { type Draft, invalid, type Said, shown } from "./draft.js";

interface Evidence {
  order: DateOrder;
  /** What showed it, for error messages. */
  from: string;
}

/** The first date that can be read only one way, such as 25/03/2025. */
async function findEvidence(drafts: AsyncIterable<Draft>): Promise<Evidence | undefined> {
  for await (const draft of drafts) {
    const written = "at" in draft ? readWritten(draft.at) : undefined;
    if (!("at" in draft) || !written || "iso" in written) continue;
    const { dmy, mdy } = written.readings;
    if (!dmy !== !mdy) return { order: dmy ? "dmy" : "mdy", from: `${shown(draft.at)} (${draft.place})` };
  }
  return undefined;
}

const dayOf = (iso: string, format: string) => DateTime.fromISO(iso.slice(0, 10), { locale: "en" }).toFormat(format);

/**
 * Returns a function that gives the times of one file as ISO text. All of a file's dates have one order, so at the
 * first date that needs it, `reread` is searched for a date that shows which.
 */
export function timeReader(reread: () => AsyncIterable<Draft>, given?: DateOrder) {
  let evidence: Promise<Evidence | undefined> | undefined =
    given && Promise.resolve({ order: given, from: `--date-order ${given}` });

  return async ({ at, place }: Said): Promise<string | undefined> => {
    if (at === undefined || at === null || at === "") return undefined;
    const written = readWritten(at);
    if (!written) throw invalid(place, `${shown(at)} is not a date. Write it like 2026-03-02 18:00.`);
    if ("iso" in written) return written.iso;

    evidence ??= findEvidence(reread());
    const known = await evidence;
    const { readings } = written;
    if (known) {
      if (readings[known.order]) return readings[known.order];
      throw invalid(place, `${shown(at)} does not fit the order of ${known.from}. Write all dates in one order.`);
    }
    const { dmy, mdy } = readings;
    if (!dmy || !mdy) throw invalid(place, `${shown(at)} is a date only if its year is first. Pass --date-order ymd.`);
    const only = onlyReading(written);
    if (only) return only;
    const choice = `${dayOf(dmy, "d LLLL")} or ${dayOf(mdy, "LLLL d")}`;
    throw invalid(place, `${shown(at)} could be ${choice}. Pass --date-order dmy or mdy.`);
  };
}
