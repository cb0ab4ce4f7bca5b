import { type ChatModel, modelName } from "./model.js";

/** How much is asked of a model: each judgment in full, or its compact form where it has one. */
export const FORMS = ["full", "compact"] as const;
export type Form = (typeof FORMS)[number];

/** A model whose name gives it fewer parameters than this starts in the compact form. */
const SMALL_PARAMETERS = 4e9;
/** "1.7b" or "360M", but not the "a3b" or "8x7b" of a mixture of experts, nor the "1m" of a long context. */
const SIZE = /(?:^|[-_:/ ])(?:(\d+(?:\.\d+)?)b|(\d{3})m)(?![a-z\d])/i;

export function isNamedSmall(name = ""): boolean {
  const [, billions, millions] = SIZE.exec(name) ?? [];
  return (billions ? Number(billions) * 1e9 : Number(millions) * 1e6) < SMALL_PARAMETERS;
}

/** A model that fails this often stays in the compact form. One with a long good record does not, after a bad minute. */
const WEAK = { failures: 2, share: 0.2 };

const records = new WeakMap<ChatModel, { tries: number; failures: number }>();

/** Notes how a model did with a full form. It failed if it needed the compact one, and managed that. */
export function noteFullForm(model: ChatModel, failed: boolean): void {
  const { tries = 0, failures = 0 } = records.get(model) ?? {};
  records.set(model, { tries: tries + 1, failures: failures + Number(failed) });
}

export function hasSteppedDown(model: ChatModel): boolean {
  const { tries = 0, failures = 0 } = records.get(model) ?? {};
  return failures >= WEAK.failures && failures >= WEAK.share * tries;
}

/** The form that a model is asked in first, when the user has pinned none. */
export const formFor = (model: ChatModel): Form =>
  hasSteppedDown(model) || isNamedSmall(modelName(model)) ? "compact" : "full";
