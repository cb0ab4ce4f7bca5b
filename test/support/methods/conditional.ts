import type { Script, Shown } from "./scripted.js";

type Dialogue = { turns: Shown[]; inputs: number[] };

export const script: Script = {
  write_conditional_notes: ({ turns, inputs }: Dialogue) => ({
    notes: turns
      .filter(({ n, text }) => inputs.includes(n) && !/^(?:Hi|Thanks)\b|\?$/.test(text))
      .map(({ n, text }) => ({ input: n, related: [], context: "In a chat.", knowledge: text, revises: false })),
  }),
  summarise_dialogue: ({ turns }: Dialogue) => ({ summary: turns.map(({ text }) => text).join(" ") }),
};
