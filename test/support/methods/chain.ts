/** Four facts that lead from a question to its answer. The middle two share no word with it. */
export const CHAIN = [
  "Clara owns Pilot.",
  "Pilot adores Mateo.",
  "Mateo joined Brightwater.",
  "Brightwater moved to Tromsø.",
];

export const CHAIN_QUESTION = "Which town is home to the employer of the favourite person of Clara's dog?";

/** Closer to the question than the chain's later links are, and joined to none of them. */
export const NEAR_MISSES = ["Henrik", "Ruth", "Leila", "Oskar", "Priya", "Tomas", "Ines", "Yusuf"].map(
  (name) => `${name} has a favourite dog and an employer in the home town.`,
);
