/** The length of a day on which no clock is changed. */
export const DAY_MS = 86_400_000;
