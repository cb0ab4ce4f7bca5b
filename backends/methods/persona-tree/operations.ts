import { z } from "zod";
import { sentences } from "../../../core/english/sentences.js";
import { compact } from "../../../core/fields.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { abridged, REPLY_LENGTH } from "../parts/abridge.js";
import { nameKey } from "../parts/names.js";
import type { Revision } from "../parts/tree.js";
import { citedTurns, DATES_RULE, showNumbered } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { isSpent, lineageOf } from "./lineage.js";
import { type Leaf, nodeOf, type Profiles, SEGMENT, type Shape, shorten, showLeaf } from "./profile.js";

const Operation = z.object({
  op: z.enum(["ADD", "UPDATE", "DELETE"]),
  person: z.string(),
  path: z.string(),
  value: z.string().trim().nullable(),
  turns: z.array(z.int()).min(1),
});
type Operation = z.infer<typeof Operation>;

interface Chunk {
  shape: Shape;
  people: string[];
  leaves: Revision<Leaf>[];
  turns: MemoryRecord[];
}

const DEEPEST = 4;

export const shown = (turns: readonly MemoryRecord[]) => abridged(turns, REPLY_LENGTH.context);

function faultsOf({ op, person, path, value, turns: cited }: Operation, { shape, people, turns }: Chunk): string[] {
  const segments = path.split(".");
  const isPermitted =
    Object.hasOwn(shape.trunk, segments[0] ?? "") &&
    segments.length > 1 &&
    segments.length <= DEEPEST &&
    segments.every((segment) => SEGMENT.test(segment));
  return [
    ...strayNumbers(cited, turns.length, "turn"),
    ...(people.includes(person) ? [] : [`"person" must be one of the people listed.`]),
    ...(isPermitted ? [] : [`A path is a listed trunk and 1 to ${DEEPEST - 1} snake_case words, joined by dots.`]),
    ...(op === "DELETE" || value ? [] : [`${op} needs a value.`]),
  ];
}

function overgrown(operations: readonly Operation[], { shape, people, leaves }: Chunk): string[] {
  return people.flatMap((person) => {
    const paths = new Set(leaves.filter(({ value }) => value.person === person).map(({ value }) => value.path));
    const most = Math.max(shape.leaves, paths.size);
    for (const { op, path } of operations.filter((operation) => operation.person === person)) {
      if (op === "DELETE") paths.delete(path);
      else paths.add(path);
    }
    return paths.size > most ? [`A profile has room for ${shape.leaves} leaves. Use the paths that it has.`] : [];
  });
}

export const editProfile = judgment({
  name: "edit_profile",
  input: z.custom<Chunk>(),
  output: z.object({ operations: z.array(Operation) }),
  prompt: `You keep a short profile of each of the listed people, so that an assistant can suit its help to them. It is a tree whose leaves hold what lasts: who they are, what they like and dislike, how they prefer to do things, and their standing instructions to an assistant. People often tell these in passing. Give the operations that these turns call for, in the order of the turns. A leaf that changes twice takes two.
- ADD records something that the profile lacks. On a leaf that is filled, the value is appended.
- UPDATE rewrites a filled leaf when part of it has changed or been withdrawn. Copy the sentences that are still true, and leave out what no longer is: a leaf tells how things stand, never how they were. Where statements conflict, the one said later wins.
- DELETE clears a leaf, only when the person withdraws all of it. Its value is null.
Small talk, polite interest in a topic, passing moods, errands, single purchases, the details of one task and what the profile already says need no operation. An empty list is a fine reply.
- "path" is a leaf's own path, or a new one that adds a subject to a listed branch, such as "psychological.interests.gardening". A subject's likes and dislikes share one leaf. Start a narrower leaf rather than overfill one. Paths hold general words in snake_case, never names.
- "value" is a short sentence for each thing, without a subject, such as "Plays the oboe.", within "leafLength" characters in all. Keep the speaker's own names and numbers, say when an instruction applies, and state only what was said.
- ${DATES_RULE}
- "turns" holds the numbers of the turns that the change is taken from.`,
  show: ({ shape: { trunk, leafLength }, people, leaves, turns }) => ({
    people,
    branches: Object.entries(trunk).flatMap(([name, under]) => (under[0] ? under.map((b) => `${name}.${b}`) : name)),
    leafLength,
    profile: leaves.map(showLeaf),
    turns: showNumbered(shown(turns)),
  }),
  check: ({ operations }, chunk) => [
    ...new Set(operations.flatMap((operation) => faultsOf(operation, chunk))),
    ...overgrown(operations, chunk),
  ],
});

/** The sentences of a value that a leaf does not have yet. Only those can draw on the turns at hand. */
function newIn(value: string, old = ""): string[] {
  const known = new Set(sentences(old).map(({ text }) => nameKey(text)));
  return sentences(value).flatMap(({ text }) => (known.has(nameKey(text)) ? [] : text));
}

function appended(old: string, value: string): string {
  const fresh = newIn(value, old);
  if (fresh.length === 0) return old;
  return [/[.!?…。]["'”’)]*$/.test(old) ? old : `${old}.`, ...fresh].join(" ");
}

/** The executor. It keeps leaves within their length, and leaves conflicts to the model. */
export function execute(work: Work, profiles: Profiles, operation: Operation, { shape, leaves, turns }: Chunk): void {
  const { op, person, path } = operation;
  const node = nodeOf(person, path);
  const head = profiles.head(node);
  const old = head?.removed ? undefined : head?.value.value;
  const given = operation.value ?? "";
  const by = citedTurns(newIn(given, old).join(" "), operation.turns, turns);
  const label = `${person} (${path.split(".").slice(1).join(", ").replaceAll("_", " ")})`;
  if (head && isSpent(head, by)) return;

  const removed = op === "DELETE";
  const value = removed ? old : shorten(op === "ADD" && old ? appended(old, given) : given, shape.leafLength);
  if (value === undefined || (!removed && value === old)) return;
  const rewrites = op === "UPDATE";
  const { sources, ...lineage } = lineageOf(value, { head, by, path, leaves, rewrites });
  const rewritten = (rewrites && value === given) || undefined;
  const text = `${label}${removed ? ", no longer true" : ""}: ${value}`;
  profiles.revise(work, {
    node,
    value: compact({ person, path, value, ...lineage, rewritten }),
    text,
    by,
    removed,
    sources,
  });
}
