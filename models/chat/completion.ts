import { type Completion, dig } from "./model.js";

const LENGTH = /^(length|max_(output_)?tokens|model_context_window_exceeded)$/i;
const FILTERED = /^(content[_-]filter(ed)?|safety|recitation|blocklist|prohibited_content|spii|guardrail_intervened)$/i;

/** Reads the reasons that providers give for ending a reply. */
export function stopOf(reasons: unknown[]): Completion["stopped"] {
  const words = reasons.filter((reason) => typeof reason === "string");
  if (words.includes("refusal")) return "refused";
  if (words.some((word) => FILTERED.test(word))) return "filtered";
  return words.some((word) => LENGTH.test(word)) ? "length" : undefined;
}

/** Whether the body of an OpenAI reply holds a refusal. Clients drop it, and pass on an empty reply. */
export function holdsRefusal(body: unknown): boolean {
  const choice = dig(body, "choices", 0);
  const parts = listOf(dig(body, "output")).flatMap((item) => listOf(dig(item, "content")));
  return [dig(choice, "message"), dig(choice, "delta"), ...parts].some((part) => dig(part, "refusal"));
}

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const tokenCount = (value: unknown): number | undefined =>
  typeof value === "number" && Number.isFinite(value) && value > 0 ? value : undefined;

function spoken(content: unknown): string {
  if (typeof content === "string") return content;
  const blocks = listOf(content).filter((block) => dig(block, "type") === "text" && !dig(block, "thought"));
  return blocks.map((block) => dig(block, "text")).join("");
}

/** What a reply says: its tool call's arguments if it made one, and else its content. */
export function said(content: unknown, toolArguments: unknown): Pick<Completion, "text" | "calledTool"> {
  if (toolArguments === undefined) return { text: spoken(content), calledTool: false };
  return { text: typeof toolArguments === "string" ? toolArguments : JSON.stringify(toolArguments), calledTool: true };
}
