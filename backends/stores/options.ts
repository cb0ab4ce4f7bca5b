import { RecollectError, type Warning } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";

/** The options of each call, beside `signal` and `onWarning`. */
const OPTIONS = {
  add: ["keepSystem", "skipErased", "onProgress"],
  write: ["expect", "erase", "skipErased"],
  search: ["k", "filter", "exclude", "mode", "now", "timeZone"],
  scan: ["limit", "after"],
  get: [],
  sessions: [],
  forget: [],
  scopes: [],
  forgetScope: [],
} as const;
export type Call = keyof typeof OPTIONS;

/** What other memory libraries call a scope, in lower case and without separators. */
const OWNER = "user|agent|run|app|thread|session|conversation|resource|actor|group|tenant|org|organi[sz]ation";
const SCOPE_LIKE = new RegExp(
  `^((${OWNER}|account|customer|project|workspace|bank|scope)ids?|user|tenant|scope|namespace|containertags?)$`,
);

const keysSet = (options: unknown) =>
  Object.entries(isObject(options) ? options : {}).flatMap(([key, value]) => (value === undefined ? [] : key));

/** Ignoring such a key would put everyone in one memory. mem0 also takes them inside `filters`. */
export function refuseScopeKeys(what: string, options: unknown): void {
  const keys = [...keysSet(options), ...keysSet(Object(options).filters)];
  const key = keys.find((key) => SCOPE_LIKE.test(key.toLowerCase().replace(/[-_]/g, "")));
  if (key === undefined) return;
  const session = /^(session|thread|conversation)/i.test(key) ? ' To name a conversation, give turns a "session".' : "";
  throw new RecollectError(
    "INVALID_INPUT",
    `${what} has no option "${key}". To keep memories apart, use memory.scope(name) in place of memory.${session}`,
  );
}

/** Refuses a key that looks like a scope, and warns of any other that the call does not know. */
export function checkKeys(call: Call, options: unknown, onWarning: (warning: Warning) => void): void {
  refuseScopeKeys(call, options);
  const known: string[] = [...OPTIONS[call], "signal", "onWarning"];
  const unknown = keysSet(options).filter((key) => !known.includes(key));
  if (unknown.length === 0) return;
  const names = unknown.map((key) => JSON.stringify(key)).join(", ");
  onWarning({ code: "UNKNOWN_OPTION", message: `${call} ignored ${names}. Its options are ${known.join(", ")}.` });
}
