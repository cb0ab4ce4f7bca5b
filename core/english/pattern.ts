/** Matches any of the alternatives as whole words. Lists may run over lines, and ' stands for any apostrophe or none. */
export const anyOf = (alternatives: string, flags = "i"): RegExp =>
  new RegExp(String.raw`\b(?:${source(alternatives)})(?![\p{L}\p{N}])`, `${flags}u`);

/** The same list as part of a larger pattern. */
export const source = (alternatives: string): string => alternatives.replace(/\n\s*/g, "").replace(/'(?!’)/g, "['’]?");
