import type { Policy } from "../../models/judgment.js";
import type { Strategy } from "./plan.js";

/** A chat model puts the names that it has learnt in its own queries, and needs no strategy for them. */
export const needlessStrategies: Policy<void, Strategy[]> = { chat: () => ["names"], local: () => [] };
