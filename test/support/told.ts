import { inMemory } from "../../index.js";

/** A memory of lines such as "user: I live in Graz.", a fortnight apart. One that starts with "+" comes a minute later. */
export async function told(lines: readonly string[], options: Parameters<typeof inMemory>[0] = {}) {
  const memory = inMemory(options);
  let time = Date.parse("2025-01-06T10:00:00Z");
  await memory.add(
    lines.map((line, place) => {
      const [, soon, speaker, text = ""] = /^(\+)?(\w+): (.*)$/s.exec(line) ?? [];
      time += soon ? 60_000 : 14 * 86_400_000;
      return { id: `t${place + 1}`, speaker, text, at: new Date(time) };
    }),
  );
  return memory;
}
