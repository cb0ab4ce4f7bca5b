/** Whether a caller's value is an object with these methods. A string has a `search`, and is still no backend. */
export const hasMethod = (value: unknown, ...names: string[]): boolean =>
  typeof value !== "string" && names.every((name) => typeof Object(value)[name] === "function");

/** The way out for a value of the wrong kind. A forgotten `await` is the commonest cause. */
export const remedyFor = (value: unknown, otherwise: string): string =>
  hasMethod(value, "then") ? "This is a promise: await it first." : otherwise;
