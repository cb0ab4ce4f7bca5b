import { z } from "zod";
import { type Draft, sourcesOf } from "../../../core/derive.js";
import { compact } from "../../../core/fields.js";
import type { MemoryRecord } from "../../../core/record.js";
import { words } from "../../../core/terms.js";
import { zoned } from "../../../core/time/span.js";
import { judgment } from "../../../models/judgment.js";
import { eachOnce } from "../../../models/numbered.js";
import { entityTag } from "../parts/entities.js";
import { factExtractor, Stated } from "../parts/facts.js";
import { Records, showNumbered, Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import { Claim, SENSITIVE } from "./standing.js";

const Day = z.iso.date().nullable();

const extract = factExtractor(
  "extract_claims",
  Stated.extend({
    kind: Claim.shape.kind,
    quote: Written,
    entities: z.array(Written),
    condition: Written.nullable(),
    from: Day,
    until: Day,
    sensitive: z.boolean(),
  }),
  `- Each fact will be checked against its "turns" alone, so include any that a name or subject is taken from. "quote" is the few words of one of them that bear it out, copied exactly.
- "kind" is "commitment" for something that a speaker has undertaken to do. "entities" names the people, places, organisations and things in it. "condition" is what it depends on, if anything, and the text says that too.
- "from" and "until" are the first and last days on which a state or plan holds, as YYYY-MM-DD, and null unless the turns give them. A past event has no "until".
- "sensitive" is true for health, money troubles, religion, politics, sexuality, gender identity, legal matters and secrets.`,
);

const verifyClaims = judgment({
  name: "verify_claims",
  input: z.object({ turns: Records, claims: Records }),
  output: z.object({ verdicts: z.array(z.object({ n: z.int(), verdict: Claim.shape.verdict })) }),
  prompt: `Someone else drew these claims from a conversation. Check each against the turns that it cites, and nothing else. The speakers' names and the dates shown count as given.
- "supported": the turns say all of it, in whatever words.
- "partial": they say some, but the claim adds a detail, drops a condition or makes a guess or a plan into a certainty.
- "unsupported": they do not say it, or say it of someone else.`,
  show: ({ turns, claims }) => ({
    turns: showNumbered(turns),
    claims: claims.map(({ text, sources }, index) => ({
      n: index + 1,
      text,
      cites: turns.flatMap((turn, place) => (turn.sources.some((id) => sources.includes(id)) ? place + 1 : [])),
    })),
  }),
  check: ({ verdicts }, { claims }) => eachOnce(verdicts, claims.length, "claim"),
});

const holds = (text: string, quote: string) => ` ${words(text).join(" ")} `.includes(` ${words(quote).join(" ")} `);

/** The instant at which a day begins, so many days on. */
const startOf = (day: string | null, { timeZone = "UTC" }: Draft, days = 0) =>
  day === null ? undefined : zoned(day, timeZone).plus({ days }).toJSDate().toISOString();

/** A unit's claims, each judged by a second call. One that its turns do not bear out is kept out of search. */
export async function verifiedClaims(unit: readonly MemoryRecord[], view: View): Promise<Draft[]> {
  const extracted = await extract(unit, view);
  if (extracted.length === 0) return [];
  const claims = extracted.map(({ draft }) => draft);
  const turns = await view.scan({ kind: "turn", ids: sourcesOf(claims) });
  const { verdicts } = await view.judge(verifyClaims, { turns, claims });

  return extracted.map(({ draft, stated: { kind, quote, entities, condition, from, until, sensitive } }, index) => {
    const isQuoted = turns.some(({ id, text }) => draft.sources.includes(id) && holds(text, quote));
    const judged = verdicts.find(({ n }) => n === index + 1)?.verdict ?? "unsupported";
    const verdict = judged === "supported" && !isQuoted ? "partial" : judged;
    const claim: Claim = {
      kind,
      verdict,
      quote: isQuoted ? quote : undefined,
      condition: condition ?? undefined,
      until: startOf(until, draft, 1),
    };
    return {
      ...draft,
      status: verdict === "unsupported" ? "archived" : undefined,
      valid: compact({ from: startOf(from, draft) ?? draft.at }),
      tags: [...entities.map(entityTag), ...(sensitive ? [SENSITIVE] : [])],
      payload: compact(claim),
    };
  });
}
