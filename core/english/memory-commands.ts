import { RecollectError } from "../errors.js";
import { terms } from "../terms.js";
import { spanOf } from "../time/instants.js";
import { type Clock, questionTimes } from "../time/resolve.js";

/** An order to change or show memory, such as "archive everything about the boat". */
export interface Command {
  action: { op: string } & Record<string, unknown>;
  /** The records that it is for. `step` stands for those of an earlier command, counted from 1. */
  which?: {
    ids?: string[];
    about?: string;
    speaker?: string;
    said?: string;
    tags?: string[];
    all?: boolean;
    step?: number;
  };
}

type Parts = Record<string, string | undefined>;

/** What a request may refer to: speakers, and those of its words that are records' ids. */
interface Known {
  speakers: readonly string[];
  ids: readonly string[];
  clock: Clock;
}

/** Each form names its records in `what`. The first that fits wins. */
const FORMS: [RegExp, (parts: Parts) => Command["action"]][] = [
  [
    /^(?:permanently (?:delete|forget|remove)|erase) (?<what>.+?)(?: for good)?$/i,
    () => ({ op: "delete", hard: true }),
  ],
  [/^(?:delete|forget|remove) (?<what>.+) (?:for good|permanently)$/i, () => ({ op: "delete", hard: true })],
  [/^(?:delete|forget|remove) (?<what>.+)$/i, () => ({ op: "delete" })],
  [/^archive (?<what>.+)$/i, () => ({ op: "demote", archive: true })],
  [/^(?:restore|unarchive|undelete) (?<what>.+)$/i, () => ({ op: "promote", restore: true })],
  [/^(?:promote|pin|prioriti[sz]e) (?<what>.+)$/i, () => ({ op: "promote" })],
  [/^(?:demote|deprioriti[sz]e) (?<what>.+)$/i, () => ({ op: "demote" })],
  [/^(?:lock|protect) (?<what>.+?)(?: until (?<until>.+))?$/i, ({ until }) => ({ op: "lock", until })],
  [/^unlock (?<what>.+)$/i, () => ({ op: "lock", mode: "none" })],
  [
    /^(?:tag|label) (?<what>.+) (?:as|with) (?<tags>[^\s,]+(?:(?:, | and )[^\s,]+)*)$/i,
    ({ tags = "" }) => ({ op: "label", add: tags.replace(/["“”#]/g, "").split(/, | and /) }),
  ],
  [/^expire (?<what>.+) (?<at>(?:in|on|next) .+|tomorrow)$/i, ({ at }) => ({ op: "expire", at })],
  [/^(?:merge|combine) (?<what>.+)$/i, () => ({ op: "merge" })],
  [/^split (?<what>.+?)(?: into sentences)?$/i, () => ({ op: "split" })],
  [/^summari[sz]e (?<what>.+)$/i, () => ({ op: "summarize" })],
  [/^(?:show|list|find|retrieve)(?: me)? (?<what>.+)$/i, () => ({ op: "retrieve" })],
];

const NOTE = /^(?:remember|note)(?: that|:) (.+)$/is;
const EVERYTHING =
  /^(?:everything|anything|all|what|(?:(?:all )?(?:the|my) |all )?(?:memories|records|notes|messages))\b ?/i;
/** Words that change what a request means in ways that these forms cannot follow. */
const BEYOND = /\b(?:except|but|not|unless|only|if|without|and|or|other|apart|besides|until|tags?)\b|n['’]t\b|[,;]/i;

function which(phrase: string, { speakers, ids, clock }: Known): Command["which"] {
  if (/^(?:it|them|those)$/i.test(phrase)) return { step: 0 };
  const listed = phrase.replace(/^(?:ids?|records?|turns?) /i, "").split(/,? and |, | /);
  if (/^ids? /i.test(phrase) || listed.every((id) => ids.includes(id))) return { ids: listed };
  const tag = /^tagged (\S+)$/i.exec(phrase.replace(EVERYTHING, ""))?.[1];
  if (tag) return { tags: [tag] };
  if (BEYOND.test(phrase)) return undefined;

  const rest = phrase.replace(EVERYTHING, "");
  if (rest === "") return { all: true };
  const [, who, when = "", subject] =
    /^(?:(?:that )?(.+?) )??(?:said|from)\b ?(.*?) ?(?:\babout (.+))?$/i.exec(rest) ?? [];
  const speaker = speakers.find((name) => name.toLowerCase() === who?.toLowerCase());
  if (speaker || (!who && when)) {
    return when && !spanOf(when, clock) ? undefined : { speaker, said: when || undefined, about: subject };
  }
  const about = rest.replace(/^(?:about|on|regarding) /i, "");
  // "Delete the photos tomorrow" may mean when to act, when it was said, or part of the subject.
  const isPlain = terms(about).length > 0 && !/\bsaid\b/i.test(about) && questionTimes(about, clock).length === 0;
  return isPlain ? { about } : undefined;
}

function readClause(clause: string, index: number, known: Known): Command {
  for (const [form, action] of FORMS) {
    const parts = form.exec(clause)?.groups;
    if (!parts) continue;
    const picked = which(parts.what ?? "", known);
    if (!picked || (picked.step === 0 && index === 0)) break;
    return { action: action(parts), which: picked.step === 0 ? { step: index } : picked };
  }
  throw new RecollectError(
    "MODEL_REQUIRED",
    `${JSON.stringify(clause.slice(0, 80))} needs a chat model to be understood. Pass one as "model" or set RECOLLECT_MODEL, ` +
      'give the operations as JSON, or use a plain form such as "archive everything about the boat".',
  );
}

/** Reads plain commands, joined by "then". It refuses what it cannot read whole, since a guess would change memory. */
export function readCommands(request: string, known: Known): Command[] {
  const text = request.trim().replace(/^please,? /i, "");
  const note = NOTE.exec(text)?.[1];
  if (note) return [{ action: { op: "encode", text: note } }];
  return text
    .replace(/\s+/g, " ")
    .replace(/(?:,? please)?[.!]?$/i, "")
    .split(/,? (?:and )?then |; |,? and (?=\w+ (?:it|them)\b)/i)
    .map((clause, index) => readClause(clause, index, known));
}
