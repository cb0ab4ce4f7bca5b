import { z } from "zod";
import type { Backend } from "../../../core/backend.js";
import { hasMethod } from "../../../core/has-method.js";
import { fuse } from "../../../core/ranking/fuse.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Search } from "./search.js";

/** The option that names a backend which every scope searches beside its own records. */
export const Shared = z.custom<Backend>((value) => hasMethod(value, "search"), "must be a backend.").optional();

/** A scope's own ranking, fused with what a shared backend finds. */
export async function withShared(search: Search, own: Promise<MemoryRecord[]>, shared?: Backend) {
  const { query, options, setting } = search;
  const [ranked, found = []] = await Promise.all([own, shared?.search(query, { ...options, ...setting.call })]);
  const common = found.map((record) => ({ kind: "turn", sources: [record.id], ...record }));
  return common.length > 0 ? fuse([ranked, common]) : ranked;
}
