import { createHash, randomBytes } from "node:crypto";
import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

/** Where the writers of one table announce themselves. A claim must be visible to all once `post` resolves. */
export interface ClaimStore {
  post(claim: string): Promise<void>;
  /** Shows that the claim's owner is alive. Never brings back a claim that was withdrawn. */
  renew(claim: string): Promise<void>;
  withdraw(claim: string): Promise<void>;
  list(): Promise<{ claim: string; renewed: number }[]>;
}

/** A claim that was not renewed for this long is void. One from a dead process of this machine is void at once. */
export const LEASE_MS = 30_000;
const RENEWAL_MS = 3_000;
const LONGEST_PAUSE_MS = 100;

/** Tells apart the places in which a process id means something: hosts, and containers on one host. */
function processSpace(): string {
  let namespace = "";
  try {
    namespace = readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has them.
  }
  return createHash("sha256").update(`${hostname()} ${namespace}`).digest("hex").slice(0, 12);
}

const SPACE = processSpace();

function isOrphan(claim: string): boolean {
  const [, space, pid] = claim.split("-");
  if (space !== SPACE) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return Object(error).code === "ESRCH";
  }
}

/**
 * A writer posts a claim, and holds the lock if it then sees no other. Of two that see each other, the younger steps
 * back. Claims have names of their own, so clearing a dead one can never remove a live one.
 */
export class Lock {
  private readonly claim = [Date.now(), SPACE, process.pid, randomBytes(6).toString("hex")].join("-");
  private posted = false;
  private renewing: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  constructor(private readonly claimStore: ClaimStore) {}

  async acquire(signal?: AbortSignal): Promise<void> {
    this.timer = setInterval(() => {
      // A renewal that fails for long ends the lease, which `isHeld` reports.
      if (this.posted) this.renewing = this.claimStore.renew(this.claim).catch(() => {});
    }, RENEWAL_MS).unref();
    let first = true;
    for (let pause = 2; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      signal?.throwIfAborted();
      if (first && !this.posted) await this.claimStore.post(this.claim);
      if (!first && this.posted) await this.claimStore.withdraw(this.claim);
      const claims = await this.liveClaims();
      this.posted = claims.includes(this.claim);
      if (this.posted && claims.length === 1) return;
      first = claims.every((claim) => claim >= this.claim);
      await sleep(pause);
    }
  }

  /** False if this process stalled for so long that another may have taken over. */
  async isHeld(): Promise<boolean> {
    await this.claimStore.renew(this.claim);
    return (await this.claimStore.list()).some(({ claim }) => claim === this.claim);
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.renewing;
    // The work is done either way, and a claim that is left behind expires.
    await this.claimStore.withdraw(this.claim).catch(() => {});
  }

  private async liveClaims(): Promise<string[]> {
    const live: string[] = [];
    for (const { claim, renewed } of await this.claimStore.list()) {
      if (claim === this.claim || (Date.now() - renewed < LEASE_MS && !isOrphan(claim))) live.push(claim);
      else await this.claimStore.withdraw(claim);
    }
    return live;
  }
}
