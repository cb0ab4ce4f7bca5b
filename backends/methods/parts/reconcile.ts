import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { JsonObject } from "../../../core/fields.js";
import type { MemoryRecord } from "../../../core/record.js";
import { words } from "../../../core/terms.js";
import { judgment } from "../../../models/judgment.js";
import { supersede } from "./links.js";
import { checkPair, comparing, isWorthComparing, type Neighbourhood, neighbours } from "./pairs.js";
import type { Work } from "./work.js";

const reconcileFacts = judgment({
  name: "reconcile_facts",
  ...comparing,
  output: z.object({
    changes: z.array(
      z.object({
        n: z.int(),
        action: z.enum(["same", "merge", "replace"]),
        other: z.int(),
        text: z.string().nullable(),
      }),
    ),
  }),
  prompt: `Compare each fresh fact with the facts that have a lower number. List only the fresh facts to which one of these applies, with "other" the number of that fact:
- "same": the other fact already says all of it.
- "merge": both tell of the very same thing, and the fresh one adds a detail. "text" is one sentence, under 100 words, that keeps every detail and date of both.
- "replace": both cannot be true at once, because one corrects the other or gives a new value for something that has only one, such as a home or an employer. List the fact once for each that it replaces.
A second pet, hobby or occasion is a new fact, and so is any doubtful case: leave those out. "text" is null unless you merge.`,
  check: ({ changes }, shown) =>
    changes.flatMap(({ n, action, other, text }) => [
      ...checkPair({ n, other }, shown, "fact"),
      ...(action === "merge" && !text?.trim() ? [`The merge of fact ${n} needs a text.`] : []),
    ]),
});

export interface Reconciling extends Neighbourhood {
  /** The payload of two records that are merged. Default: the later one's fields over the earlier one's. */
  combine?(earlier: JsonObject, later: JsonObject): JsonObject;
}

/** Equal for texts that differ only in case and punctuation. */
export const wording = ({ text }: Draft) => words(text).join(" ");

/**
 * Stages drafts, in one model call at most: a repeat adds its sources to the known record, an elaboration is merged
 * with it, and of two that conflict the one said later supersedes. Resolves to the record that now holds each draft.
 */
export async function reconcile(work: Work, drafts: readonly Draft[], options: Reconciling = {}) {
  const { combine = (earlier, later) => ({ ...earlier, ...later }) } = options;
  const known = await neighbours(work, drafts, options);
  const shown = { known, fresh: drafts };
  const { changes } = isWorthComparing(shown) ? await work.judge(reconcileFacts, shown) : { changes: [] };

  const held = [...known];
  const latest = (record: MemoryRecord): MemoryRecord => {
    const current = work.current(record);
    const next = current.successor && work.staged.get(current.successor);
    return next && next.id !== current.id ? latest(next) : current;
  };

  function absorb(draft: Draft, own: typeof changes): MemoryRecord {
    const joining = own.find(({ action }) => action !== "replace");
    const twin = joining ? held[joining.other - 1] : held.find((one) => wording(latest(one)) === wording(draft));
    if (!twin) return work.put(draft);
    const other = latest(twin);
    const joined = derive(draft.kind, joining?.text ?? other.text, [other, draft]);
    if (joining?.action !== "merge") {
      const { speaker, session, metadata, sources } = joined;
      return work.put({ ...other, speaker, session, metadata, sources });
    }
    // The model merged with the fact as it was shown. If that has changed since, its text would undo the change.
    if (other.text !== twin.text) return work.put(draft);
    const tags = [...(other.tags ?? []), ...(draft.tags ?? [])];
    const payload = (other.payload ?? draft.payload) && combine(other.payload ?? {}, draft.payload ?? {});
    return supersede(
      work,
      other,
      work.put({
        ...draft,
        ...joined,
        speaker: joined.speaker,
        session: joined.session,
        metadata: joined.metadata,
        tags,
        payload,
      }),
    );
  }

  for (const draft of drafts) {
    const own = changes.filter(({ n }) => n === held.length + 1);
    const record = absorb(draft, own);
    for (const { action, other } of own) {
      const rival = action === "replace" && held[other - 1];
      if (!rival) continue;
      const [mine, theirs] = [latest(record), latest(rival)];
      if ((draft.at ?? "") < (theirs.at ?? "")) supersede(work, mine, theirs);
      else supersede(work, theirs, mine);
    }
    held.push(record);
  }
  return held.slice(known.length).map((record) => work.current(record));
}
