import { derive } from "../../../core/derive.js";
import { compact } from "../../../core/fields.js";
import { chronologically, idsOf, type MemoryRecord } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import { BEHIND, WORKED_OUT } from "../../../core/worked-out.js";
import { isAnyPending } from "./progress.js";
import type { Search } from "./search.js";

const UNREAD = "Some turns that may bear on this have not been worked in yet.";

/** Whether no turn is pending. One that the search did not find can still change what is worked out `from` some records. */
export async function isUpToDate(search: Search, found: readonly MemoryRecord[], from: readonly MemoryRecord[]) {
  return !(await isAnyPending(search.setting, idsOf(found), from.toSorted(chronologically).at(-1)?.at));
}

/**
 * What a method worked out from some records, as a record that rests on their turns. If it is up to date it is dated
 * by the search, so that no turn looks like later news. It is as close to the query as the closest record found.
 */
export function workedOut(
  { setting, options }: Search,
  kind: string,
  { text, from }: { text: string; from: readonly MemoryRecord[] },
  { found, upToDate }: { found: readonly MemoryRecord[]; upToDate: boolean },
): MemoryRecord {
  const draft = derive(kind, "", from);
  const isAskedLater = upToDate && Date.parse(options.now ?? "") > Date.parse(draft.at ?? "");
  const cosines = found.flatMap(({ similarity }) => similarity ?? []);
  return compact({
    ...draft,
    id: `${setting.method}:${kind}:${contentId(text)}`,
    text: upToDate ? text : `${text}\n${UNREAD}`,
    at: isAskedLater && !options.filter ? new Date(options.now ?? "").toISOString() : draft.at,
    tags: upToDate ? [WORKED_OUT] : [WORKED_OUT, BEHIND],
    similarity: cosines.length > 0 ? Math.max(...cosines) : undefined,
  });
}

/** A narrowed search by a caller that holds such a record is after something else, such as what was said later. */
export const isFollowUp = ({ setting, options }: Search, kind: string): boolean =>
  options.filter !== undefined && (options.exclude ?? []).some((id) => id.startsWith(`${setting.method}:${kind}:`));
