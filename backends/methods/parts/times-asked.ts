import type { TimeRange } from "../../../core/record.js";
import { questionTimes } from "../../../core/time/resolve.js";
import type { SearchView } from "./search-view.js";

/** The times that a search names for certain. It names none unless the caller says when it is asked. */
export const timesAsked = ({ query, options: { now, timeZone = "UTC" } }: SearchView): TimeRange[] =>
  now === undefined ? [] : questionTimes(query, { now, timeZone }).filter(({ certain }) => certain);
