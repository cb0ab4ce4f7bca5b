import { RecollectError } from "../../../core/errors.js";
import type { MemoryRecord } from "../../../core/record.js";
import { DAY_MS } from "../../../core/time/day.js";
import { supersede } from "../parts/links.js";
import { timeOf } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";
import { amend, claimOf, EVERY_FACT, type Fact, type Standing, withStanding } from "./standing.js";

/** One step in a fact's life. `cause` is the id of the fact that replaced or contradicted it. */
export interface Change {
  at: string;
  to: Standing | "learned" | "quiet";
  fact: string;
  text: string;
  cause?: string;
}

/** A commitment that nothing has touched for this long is flagged. */
const QUIET_MS = 14 * DAY_MS;
const DIGEST_LINES = 3;
/** What a digest tells of, the most pressing first. */
const EVENTFUL: Change["to"][] = ["contradicted", "quiet", "outdated", "replaced"];

export const allFacts = async (view: View, now: string): Promise<Fact[]> =>
  withStanding(view, await view.scan(EVERY_FACT), now);

const later = (a = "", b = "") => (a > b ? a : b);

/** The log is read from the facts and never stored, so that erasure leaves nothing in it. */
export function changesOf(facts: readonly Fact[], now: string): Change[] {
  const saidAt = new Map(facts.map(({ id, at }) => [id, at]));
  const changes = facts.flatMap((fact) => {
    const { id, text, at = "", standing, rivals, successor } = fact;
    const { kind, until, approved, overruled } = claimOf(fact);
    const quiet = new Date(timeOf(fact) + QUIET_MS).toISOString();
    const steps: Omit<Change, "fact" | "text">[] = [{ at, to: "learned" }];
    for (const cause of rivals) steps.push({ at: later(at, saidAt.get(cause)), to: "contradicted", cause });
    if (approved) steps.push({ at: approved, to: "approved" });
    if (successor) steps.push({ at: overruled ?? later(at, saidAt.get(successor)), to: "replaced", cause: successor });
    if (standing === "outdated" && until) steps.push({ at: until, to: "outdated" });
    if (standing === "active" && kind === "commitment" && !until && quiet <= now)
      steps.push({ at: quiet, to: "quiet" });
    return steps.map((step) => ({ ...step, fact: id, text }));
  });
  return changes.sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
}

/** What had been learnt by a time, and not yet replaced. */
export function believedAt(facts: readonly Fact[], time: string): Fact[] {
  const sofar = changesOf(facts, time).filter(({ at }) => at <= time);
  const replaced = new Set(sofar.filter(({ to }) => to === "replaced").map(({ fact }) => fact));
  return facts.filter(({ id, at = "", status }) => status !== "archived" && at <= time && !replaced.has(id));
}

/** What was true at a time, by all that is known now. A fact holds until its successor begins to. */
export function validAt(facts: readonly Fact[], time: string): Fact[] {
  const starts = new Map(facts.map(({ id, valid }) => [id, valid?.from]));
  return facts.filter((fact) => {
    const { until, overruled } = claimOf(fact);
    const hasEnded = [until, starts.get(fact.successor ?? "")].some((end) => end !== undefined && end <= time);
    const isRefuted = fact.status === "archived" || (fact.successor !== undefined && overruled !== undefined);
    return !isRefuted && !hasEnded && (fact.valid?.from ?? "") <= time;
  });
}

/** The most pressing of the changes since the last digest. */
export async function digest(work: Work, now: string): Promise<Change[]> {
  const facts = await allFacts(work, now);
  const byId = new Map(facts.map((fact) => [fact.id, fact]));
  const lines: Change[] = [];
  const changes = changesOf(facts, now).reverse();
  for (const change of EVENTFUL.flatMap((kind) => changes.filter(({ to }) => to === kind))) {
    const fact = byId.get(change.fact);
    if (!fact || work.staged.has(fact.id) || claimOf(fact).reported === change.to) continue;
    if (change.to !== "quiet" && change.to !== fact.standing) continue;
    // Both sides of a conflict make one line.
    const isTold = change.to === "contradicted" && lines.some(({ cause }) => cause === fact.id);
    if (!isTold) lines.push(change);
    const { standing: _, rivals: __, ...record } = fact;
    amend(work, record, { reported: change.to });
  }
  return lines.slice(0, DIGEST_LINES);
}

/** The user's word: the fact is in force, and what contradicted it is replaced. */
export async function approve(work: Work, id: string, now: string): Promise<MemoryRecord> {
  const [fact] = await work.scan({ kind: "fact", ids: id, status: ["active", "archived"] });
  if (!fact) {
    const message = `There is no fact ${JSON.stringify(id)} to approve, or it has been replaced. facts() lists them.`;
    throw new RecollectError("INVALID_INPUT", message);
  }
  const rivals = (await withStanding(work, [fact], now)).flatMap(({ rivals }) => rivals);
  const approved = amend(work, { ...fact, status: undefined }, { approved: now });
  for (const rival of await work.get(rivals)) supersede(work, amend(work, rival, { overruled: now }), approved);
  return work.current(approved);
}
