/** The local models read English. Other text gets its supporting sentence, since a span of it would be broken. */
export function readsAsEnglish(text: string): boolean {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  const latin = text.match(/\p{sc=Latin}/gu)?.length ?? 0;
  const english =
    /\b(?:the|is|are|was|were|what|which|who|whose|where|when|why|how|did|does|has|have|my|of|and|to|it|for|with|you)\b|\bI\b/i;
  return latin >= 0.8 * letters && english.test(text);
}
