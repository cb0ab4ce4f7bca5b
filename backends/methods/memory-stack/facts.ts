import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import { factExtractor, Stated } from "../parts/facts.js";
import { Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";

export const PREFERENCE = "type:preference";
export const BY_ASSISTANT = "role:assistant";
export const SLOT = "slot:";

const extract = factExtractor(
  "extract_typed_facts",
  Stated.extend({
    type: z.enum(["preference", "event", "plan", "advice", "fact"]),
    slot: z.object({ subject: Written, attribute: Written, value: Written }).nullable(),
  }),
  `- "type" is "preference" for a like, a dislike or a way of wanting things done, and "fact" where no other fits. Advice names who gave it.
- "slot" is null unless the fact gives the value of something that its subject normally has only one of at a time, whether that can change or, like a date of birth, can only be corrected. Then "attribute" is "employer", "job title", "town of residence", "street", "partner", "age", "favourite X" or, failing those, a noun as plain, and "value" is a short name. Give each such value a fact of its own. A former value, a plan and one occasion among many have no slot.`,
);

/** A unit's facts, tagged with their type, with who said them, and with the attribute whose value they give. */
export async function typedFacts(turns: readonly MemoryRecord[], view: View, assistant: string): Promise<Draft[]> {
  return (await extract(turns, view)).map(({ draft, stated: { type, slot } }) => {
    const teller = turns.findLast(({ id }) => draft.sources.includes(id));
    const key = slot && [slot.subject, slot.attribute].map((part) => terms(part).join(" ").slice(0, 90)).join("/");
    return {
      ...draft,
      tags: [`type:${type}`, ...(teller?.speaker === assistant ? [BY_ASSISTANT] : []), ...(key ? [SLOT + key] : [])],
      payload: slot ? { value: slot.value } : undefined,
    };
  });
}

/** Letters by which a term is known inside a compound, as "place" is in "birthplace". */
const ROOT = 4;

const slotOf = ({ tags = [] }: Draft) => tags.find((tag) => tag.startsWith(SLOT));

/** Whether one attribute's name is part of the other's, and both facts lead up to their values in the same words. */
function isSameSlot(a: Draft, b: Draft): boolean {
  const [left, right] = [a, b].map((fact) => {
    const [subject, attribute = ""] = slotOf(fact)?.split("/") ?? [];
    const start = fact.text.indexOf(String(fact.payload?.value));
    return { subject, attribute, opening: start > 0 ? `${words(fact.text.slice(0, start)).join(" ")} ` : undefined };
  });
  if (!left?.opening || !right?.opening || !left.subject || left.subject !== right.subject) return false;
  const isPartOf = (part: string, whole: string) =>
    part.split(" ").every((term) => whole.includes(term.slice(0, ROOT)));
  return (
    (isPartOf(left.attribute, right.attribute) || isPartOf(right.attribute, left.attribute)) &&
    (left.opening.startsWith(right.opening) || right.opening.startsWith(left.opening))
  );
}

/** A model names one attribute differently from call to call. A fact takes the name that a stored one has for it. */
export function withKnownSlot(draft: Draft, stored: readonly MemoryRecord[]): Draft {
  const known = stored.filter((fact) => isSameSlot(draft, fact)).map(slotOf);
  const slot = known.includes(slotOf(draft)) ? undefined : known[0];
  return slot ? { ...draft, tags: draft.tags?.map((tag) => (tag.startsWith(SLOT) ? slot : tag)) } : draft;
}
