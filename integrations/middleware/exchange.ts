/**
 * Stores each exchange once. A model call may be retried or regenerated, and frameworks give messages no lasting ids,
 * so a message's id comes from its place: the conversation up to it.
 */

import { UNMISTAKABLE } from "../../backends/stores/resent.js";
import type { AddOptions, Memory } from "../../core/backend.js";
import { compact, toIso } from "../../core/fields.js";
import { limits } from "../../core/limits.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { DAY_MS } from "../../core/time/day.js";
import { SESSION_GAP_MS } from "../../core/time/session-gap.js";
import { contentId } from "../../core/turn.js";

/** A message of a prompt. A tool's call and its result have no text. */
export interface Spoken {
  role: "user" | "assistant" | "tool";
  name?: string;
  text: string;
}

export const speakerOf = ({ role, name }: Spoken): string => name || role;

/** A prompt, as the user's latest messages and what came before them. */
export interface Exchange {
  before: Spoken[];
  said: Spoken[];
  /** The model has begun to reply to them, and is going on after a tool call. */
  continues: boolean;
  thread?: string;
}

const hasText = ({ text }: Spoken) => text.trim() !== "";

export function exchangeOf(messages: readonly Spoken[], thread?: string): Exchange {
  const end = messages.findLastIndex(({ role }) => role === "user") + 1;
  const start = messages.slice(0, end).findLastIndex(({ role }) => role === "assistant") + 1;
  return {
    before: messages.slice(0, start).filter(hasText),
    said: messages.slice(start, end).filter(hasText),
    continues: messages.slice(end).some(({ role }) => role === "tool"),
    thread,
  };
}

const isUnmistakable = (messages: readonly Spoken[]) =>
  messages.length >= UNMISTAKABLE.turns ||
  messages.reduce((sum, { text }) => sum + text.length, 0) >= UNMISTAKABLE.characters;

/** Ids of one day's tellings that are looked up at a time. */
const PAGE = 8;

export class ExchangeWriter {
  /** The id of the user's last message, once it is known to be stored. */
  private anchor?: string;

  constructor(
    private readonly memory: Memory,
    private readonly exchange: Exchange,
    private readonly options: Pick<AddOptions, "onWarning"> & { timeZone?: string },
  ) {}

  async storeMessages(): Promise<void> {
    const { before, said, continues } = this.exchange;
    for (const [index, message] of said.entries()) {
      const { id, stored } = await this.placeOf([...before, ...said.slice(0, index + 1)]);
      if (stored) this.anchor = id;
      else if (continues) this.anchor = await this.storedElsewhere(message);
      else this.anchor = (await this.add(id, message)) ? id : undefined;
    }
  }

  /** A reply to a message that was erased is left out, as it may well repeat it. */
  async storeReply(text: string): Promise<void> {
    const { before, said, thread } = this.exchange;
    const anchor = said.length > 0 ? this.anchor : contentId(thread, before);
    if (anchor && text.trim()) await this.add(contentId(anchor, text), { role: "assistant", text });
  }

  private async add(id: string, message: Spoken): Promise<boolean> {
    const { timeZone, onWarning } = this.options;
    const { thread } = this.exchange;
    const metadata = thread === undefined ? undefined : { thread };
    const turn = compact({ id, speaker: speakerOf(message), text: message.text, timeZone, metadata });
    return (await this.memory.add(turn, { skipErased: true, onWarning })).length > 0;
  }

  /** Between tool calls a thread may be trimmed or summarised, which changes the place of a stored message. */
  private async storedElsewhere(message: Spoken): Promise<string | undefined> {
    const filter = { kind: "turn", speaker: speakerOf(message) };
    const found = await this.memory.search(message.text.slice(0, limits.question), { filter });
    return found.find(({ text }) => text === message.text)?.id;
  }

  /** The id of the last of these messages. A short opening, such as "I ran today", can begin many conversations. */
  private async placeOf(messages: readonly Spoken[]): Promise<{ id: string; stored: boolean }> {
    const place = contentId(this.exchange.thread, ...messages.map((one) => [speakerOf(one), one.text]));
    if (isUnmistakable(messages)) return { id: place, stored: (await this.memory.get([place])).length > 0 };
    const now = Date.now();
    const idOn = (time: number) => (nth: number) => contentId(place, toIso(time).slice(0, 10), nth);
    const today = await this.tellings(idOn(now));
    const last = today.last ?? (await this.tellings(idOn(now - DAY_MS))).last;
    const isSame = last && (this.exchange.continues || (await this.isSentAgain(last, now)));
    return isSame ? { id: last.id, stored: true } : { id: idOn(now)(today.count), stored: false };
  }

  private async tellings(idOf: (nth: number) => string): Promise<{ last?: MemoryRecord; count: number }> {
    let found: { last?: MemoryRecord; count: number } = { count: 0 };
    for (let start = 0; ; start += PAGE) {
      const ids = Array.from({ length: PAGE }, (_, nth) => idOf(start + nth));
      const last = (await this.memory.get(ids)).at(-1);
      if (!last) return found;
      found = { last, count: start + ids.indexOf(last.id) + 1 };
      if (last.id !== ids.at(-1)) return found;
    }
  }

  /** It was sent again, and not said again, if it is recent and its speaker has said nothing else since. */
  private async isSentAgain(last: MemoryRecord, now: number): Promise<boolean> {
    if (now - Date.parse(last.at ?? "") > SESSION_GAP_MS) return false;
    const since = await this.memory.scan({
      kind: "turn",
      speaker: last.speaker,
      said: { from: last.at, to: toIso(now + 1) },
    });
    const pending = this.exchange.said.map(({ text }) => text);
    return since.every((record) => chronologically(record, last) <= 0 || pending.includes(record.text));
  }
}
