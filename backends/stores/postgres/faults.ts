import { messageOf, RecollectError } from "../../../core/errors.js";
import { damaged, diskFull } from "../faults.js";

/** By the start of the SQLSTATE. Anything else is the network's or the server's. */
const REMEDIES: [state: RegExp, remedy: string][] = [
  [/^28/, "Check the user and password."],
  [/^3D/, "Create the database, or name another."],
  [/^42501/, "Grant the user that right."],
  [/^25006/, "Write to the primary server."],
  [/^22P05/, "Use a database whose encoding is UTF8."],
  [/^53300/, "Pass a smaller pg Pool, or put a pooler in front of the server."],
  [/^(57014|55P03)/, "If a timeout ended it, raise that setting for this user."],
];
const DISK_FULL = "53100";
/** Corrupt data or index, and a file, table, column or schema that has gone. */
const DAMAGE = /^(XX00[12]|58P01|42P01|42703|3F000)$/;

export function explain(label: string, error: unknown): RecollectError {
  const code = String(Object(error).code ?? "");
  const reason = messageOf(error) || code;
  // The server's own error has fields that quote rows, and a bad URL's has the password.
  const cause = Object.assign(new Error(reason), { code });
  if (code === DISK_FULL) return diskFull(label, cause);
  if (DAMAGE.test(code)) return damaged(label, reason, cause);
  const remedy = REMEDIES.find(([state]) => state.test(code))?.[1] ?? "Check its URL and its server, and try again.";
  return new RecollectError("BACKEND_FAILED", `${label} failed (${reason}). ${remedy}`, { cause });
}

/** Parses what was stored. A parser's own message would quote it. */
export function decode<Value>({ label }: { label: string }, read: () => Value): Value {
  try {
    return read();
  } catch {
    throw damaged(label, "a record cannot be read");
  }
}
