import { z } from "zod";
import { batches } from "../../../core/batches.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { withNumbers } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Scorer } from "./evaluate.js";

/** Texts in one call. */
const BATCH = 80;

const scoreEntailment = judgment({
  name: "score_entailment",
  input: z.object({ description: z.string(), texts: z.array(z.string()) }),
  output: z.object({ entailing: z.array(z.object({ n: z.int(), probability: z.number().min(0).max(1) })) }),
  prompt: `Each text is an entry of a plan, a list or a document. Give the probability, from 0 to 1, that it follows from the text and common knowledge that the entry fits the description. A shared word or topic is not enough, and an entry that is the description's opposite has 0. Leave out the texts that have 0.`,
  show: ({ description, texts }) => ({ description, texts: withNumbers(texts.map((text) => ({ text }))) }),
  check: ({ entailing }, { texts }) =>
    strayNumbers(
      entailing.map(({ n }) => n),
      texts.length,
      "text",
    ),
});

/** The paper's best scorer, with the chat model in place of its NLI model. */
export const entailmentScorer =
  (view: View): Scorer =>
  async (description, all) => {
    const asking = batches(all, BATCH).map(async (texts) => {
      const { entailing } = await view.judge(scoreEntailment, { description, texts });
      return texts.map((_, index) => entailing.find(({ n }) => n === index + 1)?.probability ?? 0);
    });
    return (await Promise.all(asking)).flat();
  };
