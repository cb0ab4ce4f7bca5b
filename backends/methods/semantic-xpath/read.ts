import { withListTitles } from "../../../core/english/lists.js";
import { matcher, visible } from "../../../core/filter.js";
import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { askedAbout, type Candidate, ENTRY_SHARE, type State, stateRecords, withStates } from "../parts/present.js";
import type { Search } from "../parts/search.js";
import { isFollowUp } from "../parts/worked-out.js";
import { type Artifacts, ancestors, latest, NODE, type Node, placeOf, subtree, toArtifacts } from "./artifacts.js";
import { Branches } from "./branches.js";

/** The kind of record that gives an artifact as it stands. */
export const ARTIFACT = "artifact";

function lineOf({ attributes }: Node): string {
  const [[, label = ""] = [], ...others] = Object.entries(attributes);
  return others.length > 0 ? `${label} (${others.map(([name, text]) => `${name}: ${text}`).join("; ")})` : label;
}

/** An artifact as an outline of the nodes that are `wanted`, as far as the caller's filter admits them. */
function stateOf(
  search: Search,
  artifacts: Artifacts,
  top: Node,
  wanted: readonly Node[],
  first: readonly Node[],
): State[] {
  const admits = matcher(visible(search.options.filter));
  const isAdmitted = ({ revision }: Node) => revision !== undefined && admits(revision.record);
  if (!top.revision || !isAdmitted(top)) return [];
  const all = subtree(top).slice(1);
  const [shown, needed] = [wanted, first].map((nodes) => new Set([...nodes, ...nodes.flatMap(ancestors)]));
  const entries = all.flatMap((node) => {
    if (!node.revision || !shown?.has(node) || ![node, ...ancestors(node)].every(isAdmitted)) return [];
    const line = `${"  ".repeat(node.path.length - 2)}- ${lineOf(node)}`;
    return { line, record: node.revision.record, need: needed?.has(node) ? 0 : -node.path.length };
  });

  const heads = new Map(artifacts.at().map((revision) => [revision.node, revision]));
  const isWithin = (node: string | null): boolean =>
    node !== null && (node === top.revision?.node || isWithin(heads.get(node)?.value.parent ?? null));
  const own = artifacts.revisions.filter(({ node }) => isWithin(node));
  const revised = new Set(own.filter((revision) => heads.get(revision.node) !== revision).map(({ node }) => node));
  const removals = own.filter(({ removed }) => removed).map(({ record }) => record);
  return [
    {
      name: lineOf(top),
      entries,
      isWhole: entries.length === all.length,
      from: [top.revision.record, ...removals.filter(admits)],
      overtaken: own.filter(({ node }) => revised.has(node)).flatMap(({ by }) => by),
    },
  ];
}

/** With no model to write a query, the store's search finds nodes, and their artifact is given as it stands. */
export async function searchByNodes(search: Search): Promise<MemoryRecord[]> {
  const hits = await search.find(withListTitles(search.query), { kind: NODE });
  const found = await search.lead(hits, { share: ENTRY_SHARE });
  if (hits.length === 0 || isFollowUp(search, ARTIFACT)) return found;

  const branches = new Branches(search.unfiltered);
  await branches.add(hits);
  const candidates = new Map<string, Candidate & { root: MemoryRecord }>();
  for (const hit of hits) {
    const root = branches.rootOf(hit);
    const { value, removed } = placeOf(root);
    if (!removed && !candidates.has(root.id))
      candidates.set(root.id, { name: value.attributes.map(([, text]) => text).join(" "), hits: [], root });
    candidates.get(root.id)?.hits.push(hit);
  }
  const { chosen, isNamed } = askedAbout(search.query, [...candidates.values()]);
  const states = chosen.map(async ({ root, hits }) => {
    // Every revision rests on the turns of its ancestors.
    const filter = { kind: NODE, status: ["active", "superseded"], sources: root.sources } as const;
    const artifacts = toArtifacts(await search.unfiltered.scan(filter));
    const top = latest(artifacts).children.find(({ revision }) => revision?.record.id === root.id);
    const nodes = top ? subtree(top) : [];
    const first = nodes.filter(({ revision }) => idsOf(hits).includes(revision?.record.id ?? "")).flatMap(subtree);
    return top ? stateOf(search, artifacts, top, nodes, first) : [];
  });
  return withStates(search, ARTIFACT, { states: (await Promise.all(states)).flat(), isNamed }, found);
}

/** What a query selected of the latest versions, as one record for each artifact. */
export async function selectedStates(search: Search, artifacts: Artifacts, matches: readonly Node[]) {
  const tops = new Set(matches.map((node) => ancestors(node)[0] ?? node));
  const states = [...tops].flatMap((top) => stateOf(search, artifacts, top, matches.flatMap(subtree), matches));
  const turns = await search.find(search.query, { kind: "turn" });
  return { states: await stateRecords(search, ARTIFACT, states, turns), turns };
}
