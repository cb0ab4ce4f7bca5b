/** Keeps a text of a word or two from counting as all new. */
const PADDING = 3;

/** For texts' terms in the order said, the share of each that no earlier one has. News is told once, then referred to. */
export function novelty(texts: readonly (readonly string[])[]): number[] {
  const heard = new Set<string>();
  return texts.map((terms) => {
    const before = heard.size;
    for (const term of terms) heard.add(term);
    return (heard.size - before) / (terms.length + PADDING);
  });
}
