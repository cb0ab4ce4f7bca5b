import type { SkipReason } from "../draft.js";

/** Marks of writing direction, which the app puts around names and before its own words. */
export const MARKS = /[\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

const ATTACHMENTS = [
  // Android, in any language: "<Media omitted>", "IMG-20260302-WA0001.jpg (file attached)"
  /^\u200e?<(?:\p{L}+(?: [\p{L}'-]+){1,3}|[\p{L} ]{4,40} omitted|[^\p{ASCII}]{3,20})>$/mu,
  /^\u200e?.{1,200}\.\w{2,5} \(file attached\)$|^\u200e?[A-Z]{3}-\d{8}-WA\d+\.\w+ \(.{1,40}\)$/m,
  // iPhone: "<attached: 00000012-PHOTO.jpg>", "image omitted"
  /\u200e<[^<>\n]{1,300}>|^<attached: [^<>\n]{1,300}>/m,
  /(?:^|\u200e)(?:image|video|video note|audio|sticker|GIF|document|Contact card) omitted$/m,
];
// Android marks none of these, so they are known by their words: in English, Spanish, Portuguese, French, German and Italian.
const EDITED =
  / ?\u200e?<(This message was edited|Se editó este mensaje|Mensagem editada|Ce message a été modifié|Diese Nachricht wurde bearbeitet|Questo messaggio è stato modificato)\.?>$/;
const DELETED =
  /^\u200e?(This message was deleted|You deleted this message|Se eliminó este mensaje|Este mensaje fue eliminado|Eliminaste este mensaje|Mensagem apagada|Es[st]a mensagem foi apagada|Você apagou es[st]a mensagem|Ce message a été supprimé|Vous avez supprimé ce message|Diese Nachricht wurde gelöscht|Du hast diese Nachricht gelöscht|Questo messaggio è stato eliminato|Hai eliminato questo messaggio)\.?$/;
const CALL =
  /^(Missed (group )?(voice|video) call|(Videol|L)lamada (de voz )?perdida|Chamada de (voz|vídeo) perdida|Appel (vocal|vidéo) manqué|Verpasster (Sprach|Video)anruf|(Videoc|C)hiamata (vocale )?persa)$/;
/** "null" stands for a call, or a photo that could be seen only once. */
const PLACEHOLDER =
  /^(null|Waiting for this message\.?( This may take a while\.)?|[Ll]ive location shared|Messages and calls are end-to-end encrypted\..*)$/;

/** What the sender wrote in a message, without what the app wrote in it. */
export function wordsOf(body: string): { text: string } | { reason: SkipReason } {
  if (DELETED.test(body)) return { reason: "deleted message" };
  if (CALL.test(body) || PLACEHOLDER.test(body)) return { reason: "notice" };
  const whole = body.replace(EDITED, "");
  const caption = ATTACHMENTS.reduce((text, pattern) => text.replace(pattern, ""), whole).trim();
  if (caption !== whole && !caption.replace(MARKS, "")) return { reason: "attachment" };
  // An iPhone puts this mark before whatever the app wrote itself, in every language.
  return caption.startsWith("\u200e") ? { reason: "notice" } : { text: caption };
}
