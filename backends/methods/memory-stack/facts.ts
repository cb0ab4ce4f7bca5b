import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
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
