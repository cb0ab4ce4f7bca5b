import { z } from "zod";
import { Name, Text } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import { terms, words } from "../../core/terms.js";
import { estimateTokens } from "../../core/usage.js";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showRecords } from "../shared/asked.js";
import { excerpt } from "../shared/prompt-budget.js";
import { isReserved } from "./governance.js";
import { joined } from "./lineage.js";

const Given = z.object({ records: Records, clock: Asked.shape.clock });
const show = <Input extends z.infer<typeof Given>>({ records, clock, ...rest }: Input) => ({
  ...rest,
  records: showRecords(records, clock),
});

const strangers = (ids: readonly string[], { records }: z.infer<typeof Given>) =>
  ids.filter((id) => !records.some((record) => record.id === id)).map((id) => `No record has the id ${id}.`);

/** Whether a record has every content word of a subject. Its speaker's name may be one of them, but not all. */
export function holdsAll({ text, speaker = "" }: MemoryRecord, subject: string): boolean {
  const [wanted, said, who] = [terms(subject), terms(text), terms(speaker)];
  return wanted.some((term) => said.includes(term)) && wanted.every((term) => [...said, ...who].includes(term));
}

/** In English a subject's last word names the thing: "my boat" may be "the old boat", but "the new boat" is not. */
function namesThing(text: string, subject: string): boolean {
  const wanted = terms(subject);
  const said = words(text).map((word) => terms(word)[0]);
  const isOther = (term?: string) => term !== undefined && !wanted.includes(term);
  return said.some((term, index) => term !== undefined && term === wanted.at(-1) && !isOther(said[index - 1]));
}

export const selectRecords = judgment({
  name: "select_records",
  input: Given.extend({ subject: z.string() }),
  output: z.object({ ids: z.array(z.string()) }),
  prompt: `Someone is about to change their stored memories on one subject. A search found these records, and most may be unrelated.
List the ids of the records that are about the subject, the most central first.
Include a question or reply that makes sense only as part of that subject, even if it does not name it.
Leave out a record that merely shares a word with it, or is about another thing of the same kind. If none fits, list none.`,
  show,
  check: ({ ids }, input) => strangers(ids, input),
  local({ subject, records }) {
    const whole = records.filter((record) => holdsAll(record, subject));
    return { ids: idsOf(whole.length > 0 ? whole : records.filter(({ text }) => namesThing(text, subject))) };
  },
});

export const rewriteRecords = judgment({
  name: "rewrite_records",
  input: Given.extend({ change: z.string() }),
  output: z.object({ rewritten: z.array(z.object({ id: z.string(), text: Text })) }),
  prompt: `Make the described change to these stored memories. Give the whole new text of each record that it affects, and leave the others out.
Alter as few words as you can, and keep the speaker's voice and language.`,
  show,
  check: ({ rewritten }, input) => strangers(idsOf(rewritten), input),
});

export const inferTags = judgment({
  name: "infer_tags",
  input: Given,
  output: z.object({ tagged: z.array(z.object({ id: z.string(), tags: z.array(Name) })) }),
  prompt: `Give each record one to three short lower-case tags for what it is about. Use the same tag for the same subject throughout.`,
  show,
  check: ({ tagged }, input) => [
    ...strangers(idsOf(tagged), input),
    ...tagged.flatMap(({ tags }) => tags.filter(isReserved)).map((tag) => `The tag ${tag} is reserved. Use another.`),
  ],
});

export const splitByTopic = judgment({
  name: "split_by_topic",
  input: Given,
  output: z.object({ parts: z.array(Text).min(1) }),
  prompt: `Split this stored memory into one part for each topic. Together the parts must hold all that it says, and nothing more.
Keep its wording, but replace a pronoun with its name where a part would not stand alone. If it has one topic, give one part.`,
  show,
});

export const mergeRecords = judgment({
  name: "merge_records",
  input: Given,
  output: z.object({ text: Text }),
  prompt: `Combine these stored memories into one that will take their place, in their language.
Keep every fact, name and figure, say each once, and add nothing. Name people instead of writing "I" or "you", and give dates in place of words like "yesterday".
Where records disagree, say what held when.`,
  show,
  local: ({ records }) => ({ text: joined(records) }),
});

export const summarizeRecords = judgment({
  name: "summarize_records",
  input: Given.extend({ focus: z.string().optional(), maxTokens: z.number() }),
  output: z.object({ text: Text }),
  prompt: `Summarise these stored memories in their language, in at most maxWords words. If there is a focus, keep to it.
State only what they say. Name people instead of writing "I" or "you", and give dates in place of words like "yesterday".`,
  show: ({ maxTokens, ...input }) => ({ maxWords: Math.floor(maxTokens * 0.6), ...show(input) }),
  check: ({ text }, { maxTokens }) =>
    estimateTokens(text) > maxTokens ? ["The summary is too long. Shorten it."] : [],
  local: ({ records, focus = "", maxTokens }) => ({ text: excerpt(joined(records), focus, maxTokens) }),
});
