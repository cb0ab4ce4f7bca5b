import { sentences } from "./sentences.js";

export const CODE_BLOCK = /```[\s\S]*?(?:```|$)/g;
/** A heading or a list item. The groups are its indent, its mark and its text. */
const POINT = /^([ \t]*)(#{1,6}|\d{1,3}[.)]|[-*•]) +(.+)/;
/** As in "2. " and "Part 2: ". */
const NUMBERING = /^(?:\p{L}+ )?\d+[.:] /u;
const POINT_LENGTH = 70;
/** The shares that the opening, where there are points to follow it, and a closing question may take. */
const SHARE = { opening: 0.4, question: 0.6 };
const CUT = " … ";

function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const whole = sentences(text.slice(0, length + 1)).at(-1)?.start ?? 0;
  const start = text.slice(0, whole > length / 2 ? whole : length);
  return start.replace(/\s+\S*$|\p{Surrogate}$/u, "");
}

/** What each heading and list item opens with, and how deep it lies. */
const pointsIn = (lines: readonly string[]) =>
  lines.flatMap((line) => {
    const [, indent = "", mark = "", rest] = POINT.exec(line) ?? [];
    const lead = rest?.replaceAll("**", "").replace(NUMBERING, "").split(/: |:$/)[0];
    const depth = mark.startsWith("#") ? 0 : indent.length + (/\d/.test(mark) ? 1 : 2);
    return lead ? { text: clip(lead, POINT_LENGTH), depth } : [];
  });

/** A long reply within `length` characters: its opening, its main points and any question that it ends on. No code. */
export function outline(reply: string, length: number): string {
  if (reply.length <= length) return reply;
  const prose = reply.replace(CODE_BLOCK, "\n").trim() || reply;
  const last = sentences(prose.slice(-length)).at(-1)?.text ?? "";
  // The next turn may be no more than "yes".
  const question = last.endsWith("?") && last.length <= SHARE.question * length ? last : "";
  const lines = prose.slice(0, prose.length - question.length).split("\n");
  const points = pointsIn(lines);
  let room = length - question.length - CUT.length;
  const unlisted = lines.filter((line) => !POINT.test(line));
  const opening = clip(unlisted.join(" ").replace(/\s+/g, " ").trim(), points.length > 0 ? SHARE.opening * room : room);
  room -= opening.length + CUT.length;
  const kept = new Set<(typeof points)[number]>();
  for (const point of points.toSorted((a, b) => a.depth - b.depth)) {
    if ([...kept].some(({ text }) => text === point.text)) continue;
    room -= point.text.length + 2;
    if (room < 0) break;
    kept.add(point);
  }
  const listed = points.flatMap((point) => (kept.has(point) ? point.text : [])).join("; ");
  return `${[opening, listed].filter(Boolean).join(CUT)}${CUT}${question}`.trim();
}
