import type { Start } from "./prose.js";
import { isStamp } from "./stamps.js";

/** Reads one way of naming a speaker at the start of a line. */
export type LabelReader = (line: string) => Start | undefined;

const NAME = "\\p{L}[\\p{L}\\p{M}\\d\\s.'’_-]{0,39}?";
const PARTICLE = /^(de|da|del|di|dos|van|von|der|den|la|le|bin|al|said)$/;

/** "Dr Ana de Sousa" and "ana" are names. "Here is the plan" is not. */
export function asName(label: string): string | undefined {
  const words = label.trim().split(/\s+/);
  const isName = words.length <= 5 && words.slice(1).every((word) => !/^\p{Ll}/u.test(word) || PARTICLE.test(word));
  return isName ? words.join(" ").replace(/ said$/, "") : undefined;
}

/** A reader of the lines that start with one of these patterns, which have a group `name` and may have a `stamp`. */
function labelled(...patterns: string[]): LabelReader {
  const labels = patterns.map((pattern) => new RegExp(`^\\s{0,8}${pattern}`, "u"));
  return (line) => {
    for (const label of labels) {
      const found = label.exec(line);
      const { name, stamp } = found?.groups ?? {};
      const speaker = name && asName(name);
      if (!found || !speaker || (stamp !== undefined && !isStamp(stamp.trim()))) continue;
      return { speaker, stamp: stamp?.trim(), text: line.slice(found[0].length) };
    }
    return undefined;
  };
}

const CLOCK = "[[(]?\\d\\d?:\\d\\d(?::\\d\\d)?[\\])]?";
const COLON = "\\s?(?::\\*{0,2}(?:\\s+|$)|：\\s*)";

/** "Ana: …", "**Ana:** …", "[00:14] Ana: …" and "Ana (00:14): …". The clock is a place in a recording. */
export const plainLabel = labelled(
  `(?:${CLOCK} (?![AP]M |[ap]m |From ))?\\*{0,2}(?<name>${NAME})(?: ${CLOCK})?\\*{0,2}${COLON}`,
);

const WHO = `[*_]{0,2}(?<name>${NAME}|\\+\\d[\\d ()-]{5,20}\\d)[*_]{0,2}`;
const BRACKETED = "[*_]{0,2}[[(](?<stamp>[^[\\]()]{4,50})[\\])][*_]{0,2}";
const BARE = "(?<stamp>[^[\\]()]{0,25}?\\d:\\d\\d(?::\\d\\d)?(?:[.,]\\d{1,3})?(?:\\s?[AaPp]\\.?\\s?[Mm]\\b\\.?)?)";
const BULLET = "(?:[-*>] )?";

/** A name with a time: "**Ana** (5:46 PM): …", "[14/03, 17:46] Ana: …", "17:46 <ana> …", and Zoom's "17:46:10 From Ana to Everyone:". */
export const timedLabel = labelled(
  `${BULLET}${WHO}\\s{0,3}${BRACKETED}${COLON}`,
  `${BULLET}\\*\\*(?<name>${NAME}):?\\*\\*:?\\s{0,3}${BRACKETED}\\s(?:[-–—]\\s)?(?=\\S)`,
  `${BULLET}${BRACKETED}\\s{1,3}(?:[-–—]\\s)?${WHO}${COLON}`,
  `${BARE}\\s{1,3}From\\s{1,2}(?<name>${NAME})(?:\\s{1,2}to\\s{1,2}[^:]{1,60}?)?${COLON}`,
  `${BULLET}(?<stamp>[^[\\]()]{4,40}?)\\s[-–—|]\\s${WHO}${COLON}`,
  `${BULLET}(?=\\d)${BARE}\\s{1,3}${WHO}${COLON}`,
  `[[(]?${BARE}[\\])]?\\s<[ @+]?(?<name>[^\\s<>]{1,40})>\\s`,
);

/** A name and a time on a line of their own, as meeting recorders write them and as chat apps copy them. */
export const headerLabel = labelled(
  `${WHO},?\\s{1,3}${BRACKETED}\\s*$`,
  `${BRACKETED}\\s{1,3}${WHO}\\s*$`,
  `${WHO}(?:\\s[-–—·|]\\s|\\s{2,8}|\\t|(?<=\\*)\\s)[*_]?${BARE}[*_]?\\s*$`,
);

/** "<ana> …", "[Ana]: …", "> **Ana**: …" and "Ana (host): …". */
export const markedLabel = labelled(
  "<[@+]?(?<name>[^\\s<>/]{1,40})>\\s(?=[^\\s<])",
  `\\*{0,2}\\[(?<name>${NAME})\\]\\*{0,2}${COLON}(?![<#./]|\\w+://)`,
  `> ?${WHO}${COLON}`,
  `(?<name>${NAME}) \\([\\p{L} /,-]{1,30}\\)${COLON}`,
);
