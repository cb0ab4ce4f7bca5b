import { isObject } from "../core/fields.js";
import { textOfContent } from "../core/message.js";
import { SESSION_GAP_MS } from "../core/time/session-gap.js";
import { type CheckedTurn, contentId, turnChecker } from "../core/turn.js";
import { type ReadOptions, type Said, type Skip, shown } from "./draft.js";
import { SeenIds } from "./seen-ids.js";

/** A checker numbers identical turns, so it remembers them all. After this many it is replaced when the time moves on. */
const CHECKER_TURNS = 100_000;

const isEmpty = (metadata: unknown) =>
  isObject(metadata) && Object.values(metadata).every((value) => value === undefined);

/** Returns a function that validates what one file's turns say, given each one's time as ISO text. */
export function draftChecker({ timeZone, keepSystem, newIds }: ReadOptions) {
  let check = turnChecker({ timeZone, keepSystem });
  let checked = 0;
  let last: { at?: string; session?: unknown } = {};

  function checkSaid(
    { place, text, role, speaker, timeZone, id, session, metadata }: Said,
    at?: string,
  ): CheckedTurn | Skip {
    const isMessage = Boolean(role) || typeof text === "object";
    if (!textOfContent(text).trim()) return { place, reason: "no text" };
    const fields = {
      // An accent may be one character or two, and filters match names exactly.
      speaker: typeof speaker === "string" ? speaker.normalize() : speaker,
      at,
      timeZone,
      id: newIds ? undefined : id,
      session,
      metadata: isEmpty(metadata) ? undefined : metadata,
    };
    const ownRole = role || (isObject(text) && typeof text.role === "string" ? text.role : "user");
    const turn = check(isMessage ? { ...fields, role: ownRole, content: text } : { ...fields, text }, place);
    return turn ?? { place, reason: "system or tool message" };
  }

  return (said: Said, at?: string): CheckedTurn | Skip => {
    if (++checked > CHECKER_TURNS && (at !== last.at || said.session !== last.session)) {
      check = turnChecker({ timeZone, keepSystem });
      checked = 0;
    }
    last = { at, session: said.session };
    const original = checkSaid(said.idFrom ?? said, at);
    if (!said.idFrom || "reason" in original) return original;
    const mended = checkSaid({ ...said, id: original.id }, at);
    return "reason" in mended ? mended : { ...mended, id: original.id };
  };
}

/** Returns a function that names the sitting of each turn in a chat, so that chats held side by side stay apart. */
export function sittings() {
  let current = { chat: "", session: "", last: 0 };
  return (chat: string, at: string): string => {
    const time = Date.parse(at);
    const goesOn = chat === current.chat && Math.abs(time - current.last) <= SESSION_GAP_MS;
    current = { chat, session: goesOn ? current.session : `${chat}-${at}`, last: time };
    return current.session;
  };
}

/** Returns a function that keeps a turn from replacing another of the same import that has its id. */
export function idGuard({ onWarning }: ReadOptions) {
  const seen = new SeenIds();
  let warned = false;
  return (turn: CheckedTurn, { place, isIdShared }: Said): CheckedTurn | Skip => {
    const content = JSON.stringify([turn.speaker, turn.text, turn.at, turn.session]);
    const words = JSON.stringify([turn.id, turn.speaker, turn.text]);
    if (isIdShared && seen.meet(words, "") === "same") return { place, reason: "repeated" };
    const met = seen.meet(turn.id, content);
    if (met === "new") return turn;
    const id = `${turn.id.slice(0, 100)}-${contentId(turn.id, content)}`;
    if (met === "same" || seen.meet(id, content) === "same") return { place, reason: "repeated" };
    if (!warned && !isIdShared) {
      const clash = `${place}: the id ${shown(turn.id)} belongs to an earlier turn.`;
      onWarning?.({ code: "ID_REUSED", message: `${clash} Such turns are kept, under ids like ${shown(id)}.` });
      warned = true;
    }
    return { ...turn, id };
  };
}
