import { anchoredWindow, findEvent } from "../../controllers/memory-t1/anchor.js";
import { marginsFor, predictWindow, readFocus, toFocus } from "../../controllers/memory-t1/window.js";
import { dateEvent } from "../../controllers/shared/calculation.js";
import { checkCitations } from "../../controllers/shared/citations.js";
import { lastingOf } from "../../core/english/states.js";
import { distinct, type TimeRange } from "../../core/record.js";
import { formatRange } from "../../core/time/format.js";
import { lookUp } from "../retrieve.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { T1State } from "./state.js";

/** Records among which to look for an anchoring event. */
const ANCHOR_RECORDS = 10;

const opened = (window: TimeRange | null, { clock, question }: T1State) => ({
  window,
  margins: window ? marginsFor(window, lastingOf(question)) : [null],
  note: `The window is ${window ? formatRange(window, clock.timeZone) : "the whole history"}.`,
  detail: { window: window && { ...window } },
});

export const predict = step<T1State>(async (state, run) => {
  const focus = readFocus(asked(state)) ?? toFocus(await run.judge(predictWindow, asked(state)), state.clock);
  const { window, anchor } = focus;
  return anchor ? { anchor, note: `The window hangs on ${JSON.stringify(anchor.event)}.` } : opened(window, state);
});

export const locate = step<T1State>(async (state, run) => {
  const { anchor, clock } = state;
  const event = anchor?.event ?? "";
  const records = await lookUp(run, event, { k: ANCHOR_RECORDS });
  const input = { ...asked(state), event, records: run.fit(records) };
  const { found } = records.length > 0 ? await run.judge(findEvent, input) : { found: null };
  const [held] = checkCitations(found ? [found] : [], records).held;
  const dated = held && dateEvent({ ...held, label: event }, records, clock);
  if (!anchor || !held || !dated) {
    const note = `Found no date for ${JSON.stringify(event)}, so the window is the whole history.`;
    return { ...opened(null, state), note };
  }
  const report = opened(anchoredWindow(anchor, dated.range, clock.timeZone), state);
  return {
    ...report,
    anchoredBy: { id: held.id, quote: held.quote },
    pool: distinct(records.filter(({ id }) => id === held.id)),
    note: `Dated ${JSON.stringify(event)} to ${formatRange(dated.range, clock.timeZone)}. ${report.note}`,
  };
});
