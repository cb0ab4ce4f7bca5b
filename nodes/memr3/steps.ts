import { assessEvidence } from "../../controllers/memr3/assess.js";
import { isDraftFinal, queryForGaps, queryPrefix, thinksAgain } from "../../controllers/memr3/policies.js";
import { decide, type Limits } from "../../controllers/memr3/route.js";
import { checkCitations } from "../../controllers/shared/citations.js";
import { type Draft, isSound } from "../../controllers/shared/draft.js";
import { keepBest, mergeEvidence } from "../../controllers/shared/evidence.js";
import { namedAgain } from "../../controllers/shared/named-again.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { OVERTURNED } from "../../controllers/shared/trails/outdated.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { words } from "../../core/terms.js";
import { checked } from "../check.js";
import { draftFrom, draftReport } from "../compose.js";
import { laterLinks } from "../hops.js";
import { lookUpLatest, lookUpLinked, searchReport } from "../retrieve.js";
import type { Run } from "../runtime/run.js";
import { asked } from "../runtime/state.js";
import { type Report, step } from "../runtime/step.js";
import type { Memr3State } from "./state.js";

/** Records in a round after the first, which asks about one gap only. */
const FOLLOW_UP_RECORDS = 10;
/** The best of another controller's records, led by those that it cited, are read again beside the new ones. */
const REREAD_RECORDS = 6;
/** Findings carried between rounds. The cap keeps the prompt from growing. */
const FINDINGS = 16;

/** Another controller has read its evidence and named the gaps, so the first round searches for those. */
async function takeOver({ query: question, evidence, gaps }: Memr3State, run: Run): Promise<Report<Memr3State>> {
  const note = `Took over ${evidence.length} records already found.`;
  const query = await run.judge(queryForGaps, { question, gaps });
  if (query === undefined) return { queries: [question], snippets: idsOf(evidence), note };
  const found = await lookUpLatest(run, query, { exclude: idsOf(evidence), k: FOLLOW_UP_RECORDS });
  const report = searchReport(query, found);
  return {
    ...report,
    queries: [question, query],
    evidence: mergeEvidence(evidence, found),
    snippets: idsOf([...evidence.slice(0, REREAD_RECORDS), ...namedAgain(query, question, evidence), ...found]),
    note: `${note} ${report.note}`,
  };
}

/** A round's search. The first is made with `opening`. */
export const retrieveWith = (opening: typeof lookUpLatest) =>
  step<Memr3State>(async (state, run) => {
    const { query, queries, evidence } = state;
    const first = queries.length === 0;
    if (first && evidence.length > 0) return takeOver(state, run);
    const round = { queries: [...queries, query], reflections: 0 };
    const found = first
      ? await opening(run, query)
      : await lookUpLatest(run, query, { exclude: idsOf(evidence), k: FOLLOW_UP_RECORDS });
    const again = namedAgain(query, state.question, evidence).filter(
      ({ id }) => !state.findings.some((finding) => finding.id === id),
    );
    const snippets = idsOf([...again, ...found]);
    const fresh = found.filter(({ id }) => !idsOf(evidence).includes(id));
    return { ...round, evidence: mergeEvidence(evidence, found), snippets, ...searchReport(query, fresh) };
  });

export const retrieve = retrieveWith(lookUpLinked);

/** The question with the first refinement that makes a query not sent before. */
function nextQuery(
  { queries }: Memr3State,
  prefix: string,
  refinements: readonly (string | null)[],
): string | undefined {
  const key = (query: string) => [...new Set(words(query))].sort().join(" ");
  const sent = new Set(queries.map(key));
  return refinements.flatMap((text) => (text ? prefix + text : [])).find((query) => !sent.has(key(query)));
}

/** Assesses again, with the records that overturn a link of the draft beside those that it cites. */
const reconsider = ({ evidence }: Memr3State, draft: Draft, later: MemoryRecord[]): Report<Memr3State> => ({
  evidence: mergeEvidence(evidence, later),
  snippets: idsOf([...later, ...draft.citations]),
  draft: { ...draft, gaps: [OVERTURNED] },
  gaps: [OVERTURNED],
  action: "reconsider",
  note: `A later record changes a link: ${later.map(({ text }) => JSON.stringify(text.slice(0, 200))).join(", ")}.`,
  detail: { later: idsOf(later) },
});

const listed = (items: readonly string[]) => (items.join(" | ") || "none").replace(/(?<![.!?])$/, ".");

export const assess = (limits: Limits) =>
  step<Memr3State>(async (state, run) => {
    const { evidence, snippets, queries } = state;
    if (evidence.length === 0) return { stopReason: "exhausted", note: "Memory holds nothing on this." };
    if (snippets.length === 0 && state.draft && !(await run.judge(thinksAgain, undefined))) {
      return { action: "answer", note: "The search found nothing new. Next: answer." };
    }
    const prefix = await run.judge(queryPrefix, queries[0] ?? "");
    const selected = evidence.filter(({ id }) => snippets.includes(id));
    const {
      action: proposal,
      query: refinement,
      reasoning,
      findings: claimed,
      ...proposed
    } = await run.judge(assessEvidence, {
      ...asked(state),
      records: run.fit(await run.judge(recordsToRead, { held: evidence, selected })),
      findings: state.findings,
      gaps: state.gaps,
      queries: queries.slice(1).map((query) => query.slice(prefix.length)),
      reasoning: state.reasoning,
    });

    const draft = await checked(proposed, asked(state), evidence, run);
    const { held } = checkCitations(claimed, evidence);
    const findings = held.length > 0 ? held.slice(0, FINDINGS) : state.findings;
    const query = nextQuery(
      state,
      prefix,
      proposal === "reflect" ? [refinement, ...draft.gaps, reasoning] : [refinement],
    );
    const rounds = state.rounds + 1;
    const cameBackEmpty = snippets.length === 0 && state.reflections === 0;
    const progress = { rounds, reflections: state.reflections, cameBackEmpty, canRetrieve: query !== undefined };
    const { action, override } = decide(proposal, progress, limits);
    const isClosing = action === "answer" && rounds < limits.rounds && (await run.judge(thinksAgain, undefined));
    const later = isClosing ? await laterLinks(run, state.question, draft.citations, evidence) : [];
    const unseen = later.filter(({ id }) => !snippets.includes(id));
    if (unseen.length > 0) return { ...reconsider(state, draft, unseen), rounds };
    const established =
      proposal === "answer" ? draft.citations.map(({ quote }) => quote) : findings.map(({ fact }) => fact);

    return {
      findings,
      gaps: draft.gaps,
      draft,
      proposal,
      action,
      rounds,
      reasoning,
      query: action === "retrieve" ? (query ?? state.query) : state.query,
      note:
        `Evidence: ${listed(established)} Gaps: ${listed(draft.gaps)} ` +
        `Next: ${action}${override ? ` (${override}; the reasoner proposed ${proposal})` : ""}.`,
      detail: { evidence: established, gaps: draft.gaps, proposal, action, override: override ?? null },
    };
  });

export const reflect = step<Memr3State>(({ reasoning, reflections }) => ({
  snippets: [],
  reflections: reflections + 1,
  note: reasoning ?? "Reconsidering the findings, with no search.",
}));

export const compose = (limits: Limits) =>
  step<Memr3State>(async (state, run) => {
    const { draft, evidence, findings, reasoning } = state;
    const capped = state.rounds >= limits.rounds && !isSound(draft, evidence);
    const stop = { stopReason: capped ? ("round_limit" as const) : null };
    if (await run.judge(isDraftFinal, state)) return { ...stop, note: "The last draft stands." };
    const notes = [...findings.map(({ fact }) => fact), reasoning, draft?.answer].flatMap((note) => note ?? []);
    const records = keepBest(evidence, [...findings, ...(draft?.citations ?? [])]);
    return { ...stop, ...draftReport(await draftFrom(state, run, records, notes)) };
  });
