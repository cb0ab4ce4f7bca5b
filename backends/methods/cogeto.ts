import { KeyObject } from "node:crypto";
import { z } from "zod";
import type { Backend, CallOptions, Store } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Instant, Name } from "../../core/fields.js";
import type { Bounds } from "../../core/filter.js";
import type { MemoryRecord } from "../../core/record.js";
import { verifiedClaims } from "./cogeto/claims.js";
import { admit } from "./cogeto/compare.js";
import { type Erasure, erasure } from "./cogeto/erasure.js";
import { allFacts, approve, believedAt, type Change, changesOf, digest, validAt } from "./cogeto/history.js";
import { searchFacts } from "./cogeto/search.js";
import { claimOf, type Fact } from "./cogeto/standing.js";
import { withoutSensitive } from "./cogeto/without-sensitive.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { FlushOptions, Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { Shared, withShared } from "./parts/shared-backend.js";

export interface CogetoOptions extends MethodOptions {
  /** What every owner searches beside their own scope, such as a team's memory. It is never written to. */
  shared?: Backend;
  /** An Ed25519 private key, which signs receipts. Without one they are only chained by hash. */
  signingKey?: KeyObject;
}

type Time = Date | string;
/** `now` decides what has lapsed. Default: the clock. */
type Asking = CallOptions & { now?: Time };

interface Governance {
  /** Every fact with its standing, or those that were believed at a time, or that were true at one. */
  facts(options?: Asking & { believedAt?: Time; validAt?: Time }): Promise<Fact[]>;
  /** What happened to facts in a span, in order, with the causes. */
  changes(options?: Asking & Bounds<Time>): Promise<Change[]>;
  /** Puts an uncertain or contradicted fact in force, and replaces its rivals. */
  approve(id: string, options?: Asking): Promise<MemoryRecord>;
  /** Works through pending turns, and resolves to a digest: at most three changes since the last. */
  consolidate(options?: Asking & FlushOptions): Promise<Change[]>;
  /** A backend to ask or to share that leaves out sensitive facts and their turns. */
  withoutSensitive(): Backend;
}

const Times = z.object({
  now: Instant.default(() => new Date().toISOString()),
  believedAt: Instant.optional(),
  validAt: Instant.optional(),
  from: Instant.optional(),
  to: Instant.optional(),
});
const timesIn = (options: unknown = {}) => parse(Times, options, "options");

const governance = ({ read, change, memory }: Handle): Governance => ({
  async facts(options) {
    const times = timesIn(options);
    const facts = await read((view) => allFacts(view, times.now), options);
    const believed = times.believedAt ? believedAt(facts, times.believedAt) : facts;
    return times.validAt ? validAt(believed, times.validAt) : believed;
  },
  async changes(options) {
    const { now, from = "", to } = timesIn(options);
    const changes = changesOf(await read((view) => allFacts(view, now), options), now);
    return changes.filter(({ at }) => at >= from && (to === undefined || at < to));
  },
  approve: (id, options) => change((work) => approve(work, parse(Name, id, "id"), timesIn(options).now), options),
  async consolidate(options) {
    const { now } = timesIn(options);
    await memory.flush(options);
    return change((work) => digest(work, now), options);
  },
  withoutSensitive: () => withoutSensitive(memory),
});

const isSigningKey = (key: unknown) =>
  key instanceof KeyObject && key.type === "private" && key.asymmetricKeyType === "ed25519";

/** Cogeto: facts that are verified on entry, keep their history, and are erased against a receipt. */
export function cogeto(store: Store, options: CogetoOptions = {}): MethodMemory<Governance & Erasure> {
  const { shared, signingKey, ...common } = methodOptions("cogeto", options, {
    shared: Shared,
    signingKey: z
      .custom<KeyObject>(
        isSigningKey,
        "must be an Ed25519 private key. Read one with createPrivateKey from node:crypto.",
      )
      .optional(),
  });
  return methodMemory(
    store,
    common,
    {
      name: "cogeto",
      batch: 30,
      prepare: verifiedClaims,
      apply: (_, work, claims) => admit(work, claims),
      search: (search) => withShared(search, searchFacts(search), shared),
      keeps: (record) => record.kind === "fact" && Boolean(claimOf(record).approved ?? claimOf(record).overruled),
    },
    (handle) => ({ ...governance(handle), ...erasure(handle, signingKey) }),
  );
}
