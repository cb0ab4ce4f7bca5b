import { type ReadOptions, type Said, shown } from "./draft.js";

/** No zone or slow clock puts a message further ahead than this. */
const AHEAD_MS = 2 * 86_400_000;
/** Clocks that were never set show 1970. */
const EARLIEST = "1971";
/** Apple counts from here, so each of its counts that is read from 1970 lands before it, until 2032. */
const APPLE_EPOCH = "2001";

function doubtAbout(written: unknown, at: string): string | undefined {
  if (Date.parse(at) > Date.now() + AHEAD_MS)
    return "which is in the future. Check the file's calendar and --date-order.";
  if (at < EARLIEST) return "which is unlikely for a message. Check the file's dates.";
  if (at >= APPLE_EPOCH || !/^\d{9,}(\.\d+)?$/.test(String(written))) return undefined;
  return "which is unlikely for a message. If it counts from 2001, as Apple's apps do, pass --epoch apple.";
}

/** Returns a function that warns of the first date in a file that was probably misread. */
export function dateWatcher({ onWarning, epoch }: ReadOptions) {
  let warned = false;
  return ({ at: written, place }: Said, at: string): void => {
    const doubt =
      warned || (epoch === "unix" && at >= EARLIEST && at < APPLE_EPOCH) ? undefined : doubtAbout(written, at);
    if (!doubt) return;
    warned = true;
    onWarning?.({
      code: "IMPLAUSIBLE_DATE",
      message: `${place}: ${shown(written)} was read as ${at.slice(0, 10)}, ${doubt}`,
    });
  };
}
