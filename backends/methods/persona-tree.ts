import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { Name } from "../../core/fields.js";
import { Guided, type GuidedOptions } from "./parts/guided.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { Handle, MethodMemory, MethodOptions } from "./parts/method.js";
import { versionsOf } from "./parts/tree.js";
import { editProfile, execute, shown } from "./persona-tree/operations.js";
import {
  filledLeaves,
  leafIndex,
  leavesOf,
  nodeOf,
  nodesOf,
  peopleIn,
  readProfiles,
  SEGMENT,
  TRUNK,
} from "./persona-tree/profile.js";
import { recall, withProfile } from "./persona-tree/recall.js";

export interface PersonaTreeOptions extends MethodOptions, GuidedOptions {
  /** The trunks, each with its first branches. Default: biological, psychological and social. */
  trunk?: Record<string, string[]>;
  /** The most characters in a leaf. Default: 400. */
  leafLength?: number;
  /** The most leaves in one person's profile. Default: 200. */
  leaves?: number;
}

interface Profile {
  /** Counts the turns that had changed it by then. An empty profile is version 0. */
  version: number;
  leaves: { path: string; value: string; sources: string[] }[];
}

interface PersonaTree {
  /** A speaker's profile as it stands, or at an earlier version. It neither searches nor calls the model. */
  profile(person: string, options?: CallOptions & { version?: number }): Promise<Profile>;
}

const profiles = ({ read }: Handle): PersonaTree => ({
  profile: (name, options = {}) =>
    read(async (view) => {
      const person = parse(Name, name, "person");
      const tree = await readProfiles(view);
      const versions = versionsOf(tree.revisions.filter(({ value }) => value.person === person));
      const version = parse(z.int().nonnegative().default(versions.length), options.version, "version");
      if (version > versions.length) {
        throw new RecollectError("INVALID_INPUT", `version: this profile's latest is ${versions.length}.`);
      }
      const leaves = (version === 0 ? [] : filledLeaves(tree, versions[version - 1]))
        .filter(({ value }) => value.person === person)
        .map(({ value: { path, value }, record: { sources } }) => ({ path, value, sources }));
      return { version, leaves };
    }, options),
});

const Segment = z.string().regex(SEGMENT, "must be a snake_case word.");

/** PersonaTree: a compact, versioned profile of each speaker, which answers by itself or steers a search of the turns. */
export function personaTree(store: Store, options: PersonaTreeOptions = {}): MethodMemory<PersonaTree> {
  const { guided, trunk, leafLength, leaves, ...common } = methodOptions("personaTree", options, {
    guided: Guided,
    trunk: z
      .record(Segment, z.array(Segment))
      .refine((given) => Object.keys(given).length > 0, "needs at least one trunk.")
      .default(TRUNK),
    leafLength: z.int().min(20).default(400),
    leaves: z.int().positive().default(200),
  });
  return methodMemory(
    store,
    common,
    {
      name: "personaTree",
      batch: 100,
      spansSessions: true,
      shown,
      fillsPrompt: true,
      async apply(turns, work) {
        const people = peopleIn(turns);
        if (people.length === 0) return;
        await leafIndex.update(work);
        const chunk = { shape: { trunk, leafLength, leaves }, people, leaves: await leavesOf(work, people), turns };
        const { operations } = await work.judge(editProfile, chunk);
        if (operations.length === 0) return;
        const nodes = operations.map(({ person, path }) => nodeOf(person, path));
        const tree = await nodesOf(work, nodes, turns);
        for (const operation of operations) execute(work, tree, operation, chunk);
        await leafIndex.update(work);
      },
      search: guided ? recall : withProfile,
      tracksChanges: true,
      keeps: () => true,
    },
    profiles,
  );
}
