import { isObject } from "../../core/fields.js";
import { textOfContent } from "../../core/message.js";
import { parsedJson } from "../json/parsed.js";
import { joinedText, objectsIn } from "../json/records.js";

const WIDGET_STATE = "The latest state of the widget is: ";

/**
 * What a call to the canvas wrote: a document, comments, or the new text of an update. An update's pattern is not
 * applied, as it is a regular expression from a file, and most replace the whole document.
 */
export function canvasText(recipient: string | undefined, body: string): string {
  if (!recipient?.startsWith("canmore.")) return "";
  const call = parsedJson(body);
  // The model writes the call, and its JSON is not always sound.
  if (!isObject(call)) return body;
  const changes = objectsIn(call.updates ?? call.comments).map(({ replacement, comment }) => replacement ?? comment);
  return joinedText([call.content, ...changes]);
}

/** A deep research report, which is kept in the state of the widget that shows it. */
export function researchReport(sdk: unknown, body: string): string {
  const kept = body.startsWith(WIDGET_STATE) ? body.slice(WIDGET_STATE.length) : isObject(sdk) && sdk.widget_state;
  const state = typeof kept === "string" ? parsedJson(kept) : kept;
  return isObject(state) && isObject(state.report_message) ? textOfContent(state.report_message.content) : "";
}
