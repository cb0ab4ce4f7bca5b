import { z } from "zod";
import { parse } from "../core/errors.js";
import { mean } from "../core/mean.js";

/** Rewards closer together than this differ by rounding alone. */
const LEAST_SPREAD = 1e-9;

/** Each reward less its group's mean and, with `standardise`, over the standard deviation. Equal rewards give zeros. */
export function advantages(rewards: readonly number[], { standardise = false } = {}): number[] {
  parse(z.array(z.number()), rewards, "rewards");
  const centre = mean(rewards);
  const spread = Math.sqrt(mean(rewards.map((reward) => (reward - centre) ** 2)));
  return rewards.map((reward) => (spread < LEAST_SPREAD ? 0 : (reward - centre) / (standardise ? spread : 1)));
}
