import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { entityTag, Triple } from "../parts/entities.js";
import { factExtractor, Stated } from "../parts/facts.js";
import { supersede } from "../parts/links.js";
import { checkPair, closest, comparing, inOrderSaid, isWorthComparing } from "../parts/pairs.js";
import { Written } from "../parts/turns.js";
import type { Work } from "../parts/work.js";

const ENTITY = entityTag("");
/** Links a triple to the thesis that it was drawn from. */
const DRAWN_FROM = "drawn_from";
/** Stored facts about its entities that each new one is compared with. */
const SURROUNDING = 3;

export const isObject = (node: string): boolean => node.startsWith(ENTITY) && node !== ENTITY;

/** A triple's subject comes before its object. */
export const entitiesOf = ({ tags = [] }: Draft): string[] => tags.filter(isObject);

/** The id of the thesis that a triple was drawn from, and any other record's own. */
export const thesisOf = ({ id, links }: MemoryRecord): string =>
  links?.find(({ type }) => type === DRAWN_FROM)?.to ?? id;

export const extractTheses = factExtractor(
  "extract_theses",
  Stated.extend({
    entities: z.array(Written),
    triples: z.array(Triple),
  }),
  `- Each fact makes one statement, so that it can go out of date alone. "entities" lists the people, places, things and activities in it, each by its shortest plain name, in the singular, and the same name every time.
- "triples" gives up to three relations between its entities, of at most seven words each. A plan or a guess shows in the relation, as in "may visit".`,
);
type Extracted = Awaited<ReturnType<typeof extractTheses>>;

const findOutdated = judgment({
  name: "find_outdated",
  ...comparing,
  output: z.object({ pairs: z.array(z.object({ n: z.int(), other: z.int() })) }),
  prompt: `Compare each fresh fact "n" with the facts that have a lower number. List a pair when only the one that was said later need be kept: it says all that the other does, or it contradicts the other on the same aspect of the same subject, such as where someone lives. A second pet, hobby or occasion replaces nothing. When unsure, list no pair.`,
  check: ({ pairs }, shown) => pairs.flatMap((pair) => checkPair(pair, shown, "fact")),
});

/** Fresh facts of one kind, with the stored ones that are one hop from their entities. */
async function withSurrounding(work: Work, fresh: readonly MemoryRecord[]) {
  const around = (fact: Draft) => work.nearest(fact.text, { kind: fact.kind, tags: entitiesOf(fact) }, SURROUNDING);
  return { fresh, known: closest(await Promise.all(fresh.map(around))) };
}

async function retireOutdated(work: Work, { known, fresh }: Record<"known" | "fresh", readonly MemoryRecord[]>) {
  if (!isWorthComparing({ known, fresh })) return;
  const shown = [...known, ...fresh];
  for (const { n, other } of (await work.judge(findOutdated, { known, fresh })).pairs) {
    const [mine, theirs] = [shown[n - 1], shown[other - 1]];
    if (!mine || !theirs) continue;
    const [older, newer] = inOrderSaid(mine, theirs);
    if (!work.current(older).successor) supersede(work, older, newer);
  }
}

/** Stages theses, their triples, and the names of their entities, which are archived records kept for their vectors. */
export async function extendGraph(work: Work, extracted: Extracted): Promise<void> {
  const [theses, triples]: [MemoryRecord[], MemoryRecord[]] = [[], []];
  for (const { draft, stated } of extracted) {
    const names = [...stated.entities, ...stated.triples.flatMap(({ subject, object }) => [subject, object])];
    const thesis = work.put({ ...draft, kind: "thesis", tags: names.map(entityTag) });
    theses.push(thesis);
    for (const tag of entitiesOf(thesis)) {
      work.put({ kind: "object", status: "archived", text: tag.slice(ENTITY.length), sources: thesis.sources });
    }
    for (const triple of stated.triples) {
      const { subject, relation, object } = triple;
      const text = `${subject} ${relation} ${object}`;
      const tags = [subject, object].map(entityTag);
      const links = [{ type: DRAWN_FROM, to: thesis.id }];
      triples.push(work.put({ ...draft, kind: "triple", text, tags, links, payload: triple }));
    }
  }
  const kinds = await Promise.all([withSurrounding(work, theses), withSurrounding(work, triples)]);
  await Promise.all(kinds.map((facts) => retireOutdated(work, facts)));
}
