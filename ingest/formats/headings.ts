import { readWritten } from "../../core/time/written.js";
import type { Draft } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { asName } from "../text/labels.js";
import { blocksOf, dateLine } from "../text/lines.js";
import { isStamp, timeOfStamp } from "../text/stamps.js";
import { withoutTagged } from "../text/tagged.js";

const ROLES = Object.entries({
  user: /^(you|user|human|me|prompt)$/i,
  assistant:
    /^(assistant|ai|ai assistant|bot|model|agent|response|(chat)?gpt[\w. -]{0,12}|claude( code)?|gemini|bard|(github )?copilot|codex|cursor|grok|deepseek|perplexity)$/i,
  system: /^system( prompt)?$/i,
  tool: /^tool$/i,
});
/** "#### You:", "## 🤖 Assistant", "**User**", "### Claude - 2026-03-02 18:00", "## 3. User (18:00)". */
const HEADING =
  /^(?<mark>#{1,6}(?= )|>? ?_?\*\*(?=[^:]*$|.*\d:\d\d.*\*\*_?$|[^:]*\*\*[^:]*\d:\d\d))[^\p{L}]{0,12}(?<name>\p{L}[\p{L}\d.' -]{0,39}?)(?: said)?[*_:]{0,5}(?<rest>\s*[([].*[)\]][*_:]{0,4}|\s+[-–—·|]\s.*|\s+\d{4}-.*|\s+\d\d?:\d\d.*)?$/u;
/** Above the first speaker: a title, a rule, a comment, a field, or a line in italics. */
const TITLE = /^(#|<!--|[-*_=]{3,}\s*$|\W{0,4}\p{L}[\p{L} ]{0,20}\W{0,2}:|[_*].*[_*]\s*$)/u;
const TITLE_LINES = 20;

interface Heading {
  mark: string;
  name: string;
  role?: string;
  stamp?: string;
}

function headingOf(line: string): Heading | undefined {
  const { mark, name = "", rest = "" } = (line.length < 150 && HEADING.exec(line.trimEnd())?.groups) || {};
  const role = ROLES.find(([, names]) => names.test(name))?.[0];
  const detail = rest.replace(/^[\s([*_·|–—-]+(\w+:: )?|[\s)\]*_:]+$/g, "");
  const stamp = isStamp(detail) || readWritten(detail) ? detail : undefined;
  // "## Claude - a review" is a title.
  if (!mark || !asName(name) || (detail && !stamp && !/^\s*[([]/.test(rest))) return undefined;
  return { mark, name, role, stamp };
}

const keyOf = ({ mark, name }: Heading) => `${mark} ${name}`;

type SpeakerTest = (heading: Heading) => boolean;

const countOf = (heading: Heading, all: readonly Heading[]) =>
  all.filter((other) => keyOf(other) === keyOf(heading)).length;

/** A chat with a model has a heading for each side. Others of the same level, such as a reply's "## Gemini", are text. */
function byRole(all: readonly Heading[]): SpeakerTest | undefined {
  const assistant = all.find(({ role }) => role === "assistant");
  if (!assistant) return undefined;
  // A user who goes by name has the heading before the first reply, and both come again.
  const before = all.slice(0, all.indexOf(assistant)).findLast(({ mark }) => mark === assistant.mark);
  const isNamed = before && countOf(before, all) > 1 && countOf(assistant, all) > 1;
  const user = all.find(({ role }) => role === "user") ?? (isNamed ? before : undefined);
  if (!user) return undefined;
  return (heading) => {
    if (keyOf(heading) === keyOf(user)) return true;
    if (heading.mark !== assistant.mark) return false;
    // A model's version may change within a chat.
    const isAssistant = heading.role === "assistant" && heading.name.slice(0, 3) === assistant.name.slice(0, 3);
    return isAssistant || heading.role === "system" || heading.role === "tool";
  };
}

/** Between people, the headings have times, and a few names take turns. */
function byTime(all: readonly Heading[]): SpeakerTest | undefined {
  const timed = all.filter(({ mark, stamp }) => mark.startsWith("#") && stamp && isStamp(stamp));
  const speakers = new Set(timed.map(keyOf)).size;
  if (speakers < 2 || speakers > (2 * timed.length) / 3) return undefined;
  return ({ mark, stamp }) => mark === timed[0]?.mark && stamp !== undefined;
}

/** Which headings name a file's speakers, if any do near its top. */
function speakerTest(head: string): SpeakerTest | undefined {
  const lines = head.split("\n").filter((line) => line.trim());
  const headingsIn = (lines: string[]) => lines.flatMap((line) => headingOf(line) ?? []);
  const all = headingsIn(lines);
  const isSpeaker = byRole(all) ?? byTime(all);
  return isSpeaker && headingsIn(lines.slice(0, TITLE_LINES)).some(isSpeaker) ? isSpeaker : undefined;
}

/** Without thoughts and tool calls, the rule under a message, and the exporter's signature. */
const withoutTrimmings = (text: string) =>
  withoutTagged(text, /^(think|tool-use)$/)
    .trim()
    .replace(/\nPowered by \[[^\]\n]*\]\(\S*\)$/, "")
    .replace(/^-{3,}\n|(^|\n)([-*_]) ?\2 ?\2+$/g, "")
    .trim();

async function* read({ file, date }: Reading): AsyncIterable<Draft> {
  const isSpeaker = speakerTest(file.head) ?? (({ role }: Heading) => role !== undefined);
  const blocks = blocksOf(file, (line) => {
    const heading = headingOf(line);
    return heading && isSpeaker(heading) ? { ...heading, text: "" } : undefined;
  });
  let day = date;
  for await (const { place, start, text } of blocks) {
    const lines = text.split("\n");
    if (!start) {
      day = lines.map((line) => dateLine(line.replace(/^\W*(Created|Date)\W*/i, ""))).find(Boolean) ?? day;
      const note = lines
        .filter((line) => !TITLE.test(line) && !dateLine(line))
        .join("\n")
        .trim();
      yield note ? { place, text: note, at: day } : { place, reason: "title or header" };
      continue;
    }
    // A date just under a heading is that message's. One just above the next heading is for what follows.
    const own = dateLine(lines[0] ?? "") && lines.length > 1 ? dateLine(lines.shift() ?? "") : undefined;
    const next = lines.length > 1 && lines.at(-1)?.startsWith("#") ? dateLine(lines.at(-1) ?? "") : undefined;
    const words = withoutTrimmings(lines.slice(0, next ? -1 : undefined).join("\n"));
    const at = timeOfStamp(own ?? start.stamp, day);
    yield { place, text: words, at, ...(start.role ? { role: start.role } : { speaker: start.name }) };
    day = next ?? (own || readWritten(start.stamp) ? at : day);
  }
}

/** Markdown in which a heading names the speaker of all that follows it, as exporters of chats with models write. */
export const headings: TextFormat = {
  name: "headings",
  matches: ({ file }) => speakerTest(file.head) !== undefined,
  read,
};
