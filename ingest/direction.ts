import type { Said } from "./draft.js";

const FROM_ME = /^z?(is)?_?from_?me$/i;
const DIRECTION = /^(type|direction|message.?(type|direction))$/i;
/** The other party's name or address, best first. */
const PARTY = [
  /^(contact|display|chat).?name$|^contact$/i,
  /^(sender.?id|handle|address|phone(.?number)?|z?fromjid)$/i,
  /^chat.?(session|identifier)$/i,
  /^handle.?id$/i,
];
const FIRST_REACTION = 2000;
const ADDRESS = /^(\+?\d[\d ()-]{4,}|\S+@\S+)$/;

function wasSent(row: Record<string, unknown>, keys: readonly string[]): boolean | undefined {
  const flag = keys.find((key) => FROM_ME.test(key));
  if (flag) return /^(1|true|yes)$/i.test(String(row[flag]));
  const direction = keys
    .map(
      (key) =>
        DIRECTION.test(key) && /^(?:(out(?:going|bound)|sent)|in(?:coming|bound)|received)$/i.exec(String(row[key])),
    )
    .find(Boolean);
  return direction ? direction[1] !== undefined : undefined;
}

/** A phone's table of messages says which way each one went, and names the other party on both ways or on neither. */
export function withDirection(said: Said, row: Record<string, unknown>): Said {
  // iMazing's notices, and the reactions in Apple's own table, are rows like any other.
  const isNotice =
    ("Chat Session" in row && row.Type === "Notification") || Number(row.associated_message_type) >= FIRST_REACTION;
  if (isNotice) return { ...said, role: "system" };
  const keys = Object.keys(row);
  const sent = said.role ? undefined : wasSent(row, keys);
  if (sent === undefined) return said;
  const isApple = keys.some((key) => FROM_ME.test(key));
  const party = PARTY.flatMap((name) => keys.filter((key) => name.test(key) && row[key])).map((key) => row[key]);
  const isOtherParty = said.speaker === undefined || (isApple && ADDRESS.test(String(said.speaker)));
  const speaker = sent && isOtherParty ? "Me" : (said.speaker ?? party.find((name) => typeof name !== "object"));
  return { ...said, speaker, mayCountFrom2001: isApple, idFrom: speaker === said.speaker ? undefined : said };
}
