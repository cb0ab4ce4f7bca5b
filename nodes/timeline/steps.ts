import { relevantTo } from "../../controllers/context/relevant.js";
import { within } from "../../controllers/memory-t1/window.js";
import type { Asked } from "../../controllers/shared/asked.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { recordsToRead } from "../../controllers/shared/policies.js";
import { writeOut } from "../../controllers/timeline/entries.js";
import {
  beginningsOf,
  EPISODE,
  isEpisode,
  placed,
  spreadEvenly,
  withEpisodes,
} from "../../controllers/timeline/episodes.js";
import { narrateTopic } from "../../controllers/timeline/narrate.js";
import { evenlyCut, withoutCode } from "../../controllers/timeline/passages.js";
import { leavesOut, openingsOf, otherWordsFor, scopeOf, sideWanted } from "../../controllers/timeline/scope.js";
import { milestones, withFollowing } from "../../controllers/timeline/select.js";
import { counted } from "../../core/counted.js";
import { type Filter, matcher, visible } from "../../core/filter.js";
import { chronologically, idsOf } from "../../core/record.js";
import { turnsAfter } from "../later.js";
import { inOrder } from "../retrieve.js";
import type { Run } from "../runtime/run.js";
import { asked } from "../runtime/state.js";
import { step } from "../runtime/step.js";
import type { TimelineState } from "./state.js";

/** Records that each search asks for. */
const WIDE = 100;
/** Room for records in the prompt. A story reads more of its evidence than a fact does. */
const STORY_TOKENS = 4_500;

/** Episodes that are read to sample a whole history. */
const MOST_EPISODES = 2_000;

const SELECTIVE = "More was said on this than was read. Ask about a narrower topic or time for the rest.";

/** Searches for a topic, and again if what it finds has other words for it. With no topic, it samples the sessions. */
async function search(run: Run, question: Asked) {
  const { topic, window } = scopeOf(question);
  const time = window && within(window);
  if (!topic) {
    const sessions = await run.memory.sessions();
    const all = await run.memory.scan(openingsOf(sessions, window));
    const side = sideWanted(question, all);
    const sampled = sessions.reduce((sum, { turns }) => sum + turns, 0) > all.length;
    const told = sampled && run.memory.scans ? await run.memory.scan({ ...time, kind: EPISODE }, MOST_EPISODES) : [];
    const own = side ? all.filter(matcher(visible(side))) : [];
    return { otherWords: [], query: "", sampled, all, own, episodes: spreadEvenly(told) };
  }
  const first = await run.memory.search(topic, { k: WIDE, filter: time });
  const otherWords = otherWordsFor(topic, first);
  const query = [topic, ...otherWords].join(" ");
  const all = query === topic ? first : await run.memory.search(query, { k: WIDE, filter: time });
  const side = sideWanted(question, all);
  const wide = (filter: Filter) => run.memory.search(query, { k: WIDE, filter: { ...time, ...filter } });
  if (!all.some(isEpisode)) {
    return { otherWords, query, sampled: false, all, own: side ? await wide(side) : [], episodes: [] };
  }
  const [turns, episodes] = await Promise.all([wide({ kind: "turn", ...side }), wide({ kind: EPISODE })]);
  const sides = side ? { all, own: turns } : { all: turns, own: [] };
  return { otherWords, query, sampled: false, ...sides, episodes: relevantTo(query, episodes) };
}

/** Picks the turns that tell a topic's story, or the episodes that retell them, in a few reads and with no model call. */
export const follow = step<TimelineState>(async (state, run) => {
  const { otherWords, query, sampled, all, own, episodes } = await search(run, asked(state));
  const { kind } = scopeOf(asked(state));
  const found = own.length > 0 ? own : all;
  const best = milestones(query, found, all).slice(0, EVIDENCE);
  const following = [...(await turnsAfter(run, best)), ...all, ...own];
  const turns = withFollowing(best, following, kind === "summary" && own.length > 0);
  // An episode that spans sessions does not show what was raised between its parts.
  const usable = episodes.filter(({ session }) => kind === "summary" || session !== undefined);
  const chosen = usable.length > 0 ? withEpisodes(turns, usable, run.room(STORY_TOKENS)) : turns;
  const retelling = chosen.filter(isEpisode);
  const beginnings = beginningsOf(
    retelling,
    await run.memory.get(retelling.flatMap(({ sources }) => sources[0] ?? [])),
  );
  const ranking = idsOf(chosen);
  return {
    evidence: inOrder(chosen, { ids: idsOf(placed(chosen, beginnings).sort(chronologically)) }),
    beginnings,
    exhaustive: true,
    ranking,
    otherWords,
    replies: ranking.filter((id) => !idsOf([...found, ...usable]).includes(id)),
    selective: sampled || leavesOut(query, [...found, ...usable], chosen),
    note: `Followed ${query ? JSON.stringify(query) : "the whole history"}, and kept ${counted(chosen.length, "record")}.`,
    detail: { query, found: ranking },
  };
});

export const narrate = step<TimelineState>(async (state, run) => {
  const { ranking, otherWords, replies, clock } = state;
  const evidence = placed(state.evidence, state.beginnings);
  if (evidence.length === 0) return { note: "Found nothing to tell." };
  const { topic, entries } = scopeOf(asked(state));
  const held = inOrder(evidence, { ids: ranking }).map(withoutCode);
  const selected = run.fit(evenlyCut(held, [topic, ...otherWords].join(" "), run.room(STORY_TOKENS)), STORY_TOKENS);
  const records = await run.judge(recordsToRead, { held, selected });
  const story = await run.judge(narrateTopic, { ...asked(state), topic, otherWords, entries, records, replies });
  const written = writeOut(story, evidence, clock.timeZone);
  const isSelection = written.answer !== null && (state.selective || records.length < evidence.length);
  const gaps = isSelection ? [...written.gaps, SELECTIVE] : written.gaps;
  return { draft: { ...written, gaps }, gaps, note: `Told it in ${counted(story.entries.length, "step")}.` };
});
