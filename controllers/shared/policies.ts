import type { MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";

/** A chat model is shown what the step selected, so that its prompt does not grow. The local reasoner rereads all. */
export const recordsToRead: Policy<{ held: MemoryRecord[]; selected: MemoryRecord[] }, MemoryRecord[]> = {
  chat: ({ selected }) => selected,
  local: ({ held }) => held,
};
