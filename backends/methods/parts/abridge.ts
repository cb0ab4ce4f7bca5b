import type { Draft } from "../../../core/derive.js";
import { outline } from "../../../core/english/outline.js";
import { isAssistant } from "../../../core/english/people.js";

/** Characters of an assistant's turn: enough to follow what a person says next, and enough to retell its advice. */
export const REPLY_LENGTH = { context: 200, outline: 600 };

/** Turns as a writer is to see them. Assistants write most of a chat, and little of that is worth a model's reading. */
export const abridged = <Turn extends Draft>(turns: readonly Turn[], length: number, isReply = isAssistant): Turn[] =>
  turns.map((turn) => {
    if (!isReply(turn.speaker) || turn.text.length <= length) return turn;
    const text = outline(turn.text, length);
    return { ...turn, text, happened: turn.happened?.filter(({ phrase }) => text.includes(phrase)) };
  });

/** Turns as a writer of episodes sees them. */
export const outlined = <Turn extends Draft>(turns: readonly Turn[]) => abridged(turns, REPLY_LENGTH.outline);
