import { shareOf } from "../../../core/ranking/overlap.js";
import { terms } from "../../../core/terms.js";
import type { Meter } from "../../../core/usage.js";
import { dot } from "../../../core/vectors.js";
import type { Scorer } from "./evaluate.js";

/**
 * The default embedder's cosines on ten pairs such as "water sport" and "Surf lesson": matched they ran from 0.33 to 0.55,
 * and mismatched their median was 0.13. Stretched to fill [0, 1], a match has under half the `1-P` weight of a miss.
 */
const COSINES = { unrelated: 0.13, same: 0.5 };

/** The share of the phrase's terms that each text holds. */
export const termShare: Scorer = async (phrase, texts) => {
  const wanted = [...new Set(terms(phrase))];
  return texts.map((text) => {
    const held = new Set(terms(text));
    return shareOf(wanted, held);
  });
};

/** The higher of the term share and the stretched cosine. The embedder loads when a query first needs it. */
export const localScorer =
  (meter: Meter): Scorer =>
  async (phrase, texts) => {
    const { localModels } = await import("../../../models/local/reasoner.js");
    const [asked, ...vectors] = (await localModels(meter).embed([phrase, ...texts])) ?? [];
    return (await termShare(phrase, texts)).map((share, index) => {
      const cosine = asked && vectors[index] ? dot(asked, vectors[index]) : 0;
      return Math.max(share, (cosine - COSINES.unrelated) / (COSINES.same - COSINES.unrelated));
    });
  };
