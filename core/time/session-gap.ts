/** A silence longer than this ends a session. */
export const SESSION_GAP_MS = 20 * 60_000;
