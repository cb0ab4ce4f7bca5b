import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { hasEnded, thisOwner } from "./lock-owner.js";

/** Where the writers of one table announce themselves. A claim must be visible to all once `post` resolves. */
export interface ClaimStore {
  post(claim: string): Promise<void>;
  /** Shows that the claim's owner is alive. Never brings back a claim that was withdrawn. */
  renew(claim: string): Promise<void>;
  withdraw(claim: string): Promise<void>;
  list(): Promise<{ claim: string; renewed: number }[]>;
}

/** A claim that was not renewed for this long is void. One whose owner is known to have ended is void at once. */
export const LEASE_MS = 30_000;
const RENEWAL_MS = 3_000;
const LONGEST_PAUSE_MS = 100;

function isOrphan(claim: string): Promise<boolean> {
  const [, space = "", id = ""] = claim.split("-");
  return hasEnded({ space, id });
}

/**
 * A writer posts a claim, and holds the lock if it then sees no other. Of two that see each other, the younger steps
 * back. Claims have names of their own, so clearing a dead one can never remove a live one.
 */
export class Lock {
  private claim = "";
  private posted = false;
  private renewing: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  constructor(private readonly claimStore: ClaimStore) {}

  async acquire(signal?: AbortSignal): Promise<void> {
    const { space, id } = await thisOwner();
    this.claim = [Date.now(), space, id, randomBytes(6).toString("hex")].join("-");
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
      const age = Date.now() - renewed;
      // A claim dated ahead, as in a store unzipped in another zone, would outlast its lease. Date it now.
      if (age < -LEASE_MS) await this.claimStore.renew(claim).catch(() => {});
      if (claim === this.claim || (age < LEASE_MS && !(await isOrphan(claim)))) live.push(claim);
      else await this.claimStore.withdraw(claim);
    }
    return live;
  }
}
