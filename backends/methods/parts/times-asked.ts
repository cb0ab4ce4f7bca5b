import type { TimeRange } from "../../../core/record.js";
import { questionTimes } from "../../../core/time/resolve.js";
import type { Search } from "./search.js";

const FORMERLY =
  /\b(?:used? to|before|previous(?:ly)?|former(?:ly)?|earlier|original(?:ly)?|at first|back then|ever|old (?:job|home|address)|history|chang(?:e|ed|es)|did|was|were)\b/i;

/** Whether a query looks back, so that facts which have since been superseded may answer it. */
export const looksBack = (query: string): boolean => FORMERLY.test(query);

/** The times that a search names for certain. It names none unless the caller says when it is asked. */
export const timesAsked = ({ query, options: { now, timeZone = "UTC" } }: Search): TimeRange[] =>
  now === undefined ? [] : questionTimes(query, { now, timeZone }).filter(({ certain }) => certain);
