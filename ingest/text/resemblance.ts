import { asName } from "./labels.js";

const DELIMITERS = [/\t/, /;(?! )/, /\|/, /,(?! )/];
const CLOCK_NEAR_START = /^.{0,45}?(?<!\d)\d\d?[:h]\d\d(?!\d)/;
/** A few words that open a line or fill it, with whatever marks set them off. */
const LABEL = /^[\s#>*_[<(-]{0,8}(\p{L}[\p{L}\d .'-]{0,29}?)[*_]{0,2}(?:[\]>):]|\s[-–—>]\s|\s?\(|\t|\s*$)/u;

const CHECKBOX_OR_LINK = /^\s*[-*] \[/;

function isTable(lines: readonly string[]): boolean {
  return DELIMITERS.some((delimiter) => {
    const widths = lines.map((line) => line.trim().split(delimiter).length);
    const [width = 1] = widths.toSorted((a, b) => a - b).slice(Math.floor(widths.length / 2));
    return width > 1 && widths.filter((other) => other === width).length >= Math.max(2, 0.7 * lines.length);
  });
}

function isChat(lines: readonly string[]): boolean {
  const labels = lines.flatMap((line) => asName(LABEL.exec(line.replace(CHECKBOX_OR_LINK, "."))?.[1] ?? "") || []);
  const recurring = labels.filter((label) => labels.indexOf(label) !== labels.lastIndexOf(label));
  const takeTurns = new Set(labels).size > 1 && recurring.length >= Math.max(2, lines.length / 4);
  const stamped = lines.filter((line) => CLOCK_NEAR_START.test(line) && !/^[\p{L} ,']{20}/u.test(line));
  return takeTurns || stamped.length >= Math.max(2, lines.length / 4);
}

/** What some lines that no format matched look like, if not like notes. Code in them is left out of account. */
export function resemblance(lines: readonly string[]): "table" | "chat" | undefined {
  let inCode = false;
  const prose = lines.filter((line) => {
    const isFence = /^\s*```/.test(line);
    if (isFence) inCode = !inCode;
    return !isFence && !inCode;
  });
  return isTable(prose) ? "table" : isChat(prose) ? "chat" : undefined;
}
