/** A memory too large for one prompt, and a bundle of questions about it. A model must read it to know the answers. */
import { inMemory } from "../../backends/stores/in-memory.js";

const NAMES = ["alder", "birch", "cedar", "elm", "hazel", "larch", "maple", "oak", "pine", "rowan", "spruce", "yew"];
const PADDING = "It was stacked with the others in the long shed by the quay, out of the rain. ".repeat(6);

const weightOf = (name: string) => `${307 + 13 * NAMES.indexOf(name)} kilos`;

export async function crateMemory() {
  const memory = inMemory({ embeddings: false });
  const notes = (name: string) => [
    `The ${name} crate weighs ${weightOf(name)}. ${PADDING}`,
    ...["rope", "lid", "label", "hinge", "paint", "handle"].map(
      (part) => `The ${name} crate has a new ${part}. ${PADDING}`,
    ),
  ];
  await memory.add(
    NAMES.flatMap((name) => notes(name).map((text, n) => ({ id: `${name}${n}`, text, session: `${name}${n}` }))),
  );
  return memory;
}

export function bundleOf(size: number) {
  const names = NAMES.slice(0, size);
  const question = names.map((name) => `What does the ${name} crate weigh?`).join(" ");
  return { names, question, expected: names.map(weightOf).join(", ") };
}

/** The weight that some records give for one crate, as a citation. */
export const weighing = (name: string, records: { id: string; text: string }[] = []) =>
  records.flatMap(({ id, text }) => {
    const [quote] = new RegExp(`${name} crate weighs \\d+ kilos`).exec(text) ?? [];
    return quote ? { id, quote } : [];
  })[0];

export const weightsIn = (citations: { quote: string }[]) =>
  citations.map(({ quote }) => /\d+ kilos/.exec(quote)?.[0]).join(", ");
