// Written by evals/fitting/fit-evidence.ts. To change a weight, fit again.

export const GATHER = {
  first: 2.89,
  wide: 0.32,
  novel: 0.99,
  names: 0.53,
  personal: 0.53,
};

export const GATHER_READ = {
  first: 0.98,
  wide: 0.46,
  novel: 1.31,
  names: 0.61,
  personal: 0.55,
  logit: 0.32,
};

export const RERANK = {
  place: 1.13,
  logit: 0.29,
};
