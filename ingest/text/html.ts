const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: " " }));
const LAST_CODE_POINT = 0x10ffff;

function character(entity: string, name: string): string {
  if (!name.startsWith("#")) return ENTITIES.get(name) ?? entity;
  const code = Number(name.replace("#", "0"));
  return code > 0 && code <= LAST_CODE_POINT ? String.fromCodePoint(code) : entity;
}

/** The text of the simple HTML in which an export holds a reply: a line for each paragraph, item and row. */
export const textOfHtml = (html: string): string =>
  html
    .replace(/(<\/?(?:[ou]l|li|table|thead|tbody|t[rdh])\b[^<>]*>)\s+/gi, "$1")
    .replace(/<li\b[^<>]*>(<p>)?/gi, "- ")
    .replace(/<\/t[dh]>(?=<t[dh])/gi, " | ")
    .replace(/(<\/p>\s*)?<\/li>|<[bh]r\b[^<>]*>|<\/(p|h\d|tr|pre|div|blockquote)>/gi, "\n")
    .replace(/<\/?[a-z][^<>]*>/gi, "")
    .replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, character)
    .replace(/\n{3,}/g, "\n\n")
    .trim();
