const OPENING_TAG = /^[ \t]*<([\w-]{1,40})(?: [^<>\n]{0,500})?>/gm;

/** Takes out each element that opens a line and has one of these names. Text without any is returned as it is. */
export function withoutTagged(text: string, names: RegExp): string {
  const unclosed = new Set<string>();
  let kept = "";
  let rest = text;
  for (let from = 0; ; ) {
    OPENING_TAG.lastIndex = from;
    const opening = OPENING_TAG.exec(rest);
    if (!opening) return rest === text ? text : (kept + rest).trim();
    const [tag, name = ""] = opening;
    from = opening.index + tag.length;
    if (!names.test(name) || unclosed.has(name)) continue;
    const end = rest.indexOf(`</${name}>`, from);
    if (end < 0) unclosed.add(name);
    else {
      kept += rest.slice(0, opening.index);
      rest = rest.slice(end + `</${name}>`.length);
      from = 0;
    }
  }
}
