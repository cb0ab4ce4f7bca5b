const REMEMBERED_WORDS = 32_768;
/** V8 keeps a longer word as a view of its whole text, which must not outlive its record. */
const LONGEST_WORD = 12;

/** Works something out once for each word, and remembers a bounded number of them. */
export function perWord<Value>(work: (word: string) => Value): (word: string) => Value {
  const known = new Map<string, Value>();
  return (word) => {
    const remembered = known.get(word);
    if (remembered !== undefined) return remembered;
    const value = work(word);
    if (known.size === REMEMBERED_WORDS) known.clear();
    if (word.length <= LONGEST_WORD) known.set(word, value);
    return value;
  };
}
