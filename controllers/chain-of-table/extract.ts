import { counted } from "../../core/counted.js";
import { topicWords } from "../../core/english/conversation/vocabulary.js";
import { namesIn } from "../../core/english/names.js";
import { analyseSentence } from "../../core/english/sentence.js";
import { sentences } from "../../core/english/sentences.js";
import type { MemoryRecord } from "../../core/record.js";
import { dayOf, formatRange } from "../../core/time/format.js";
import { openingOf } from "../shared/citations.js";
import type { Draft } from "../shared/draft.js";

/** A long turn says what it is about early on. */
const SENTENCES_PER_TURN = 6;
const LONGEST_QUOTE = 240;
const QUOTES = { least: 3, most: 10 };

function candidates(turns: readonly MemoryRecord[]) {
  const speakers = new Set(turns.flatMap(({ speaker }) => topicWords(speaker ?? "")));
  return turns.flatMap((turn) =>
    sentences(turn.text.slice(0, SENTENCES_PER_TURN * LONGEST_QUOTE))
      .slice(0, SENTENCES_PER_TURN)
      .map(({ text }) => {
        const content = [...new Set(topicWords(text))].filter((word) => !speakers.has(word));
        const named = namesIn(text).some((name) => topicWords(name.text).some((word) => !speakers.has(word)));
        const { asks, aside, continues, pronouns } = analyseSentence(text);
        // News is told in the first person, with names and figures. Reactions and questions are addressed to the other.
        // "Music unites us" is only a sentiment.
        const own = pronouns.self + pronouns.group > pronouns.asObject;
        const news = (own ? 1.5 : 1) * (named || /\d/.test(text) ? 1.3 : 1);
        const reaction = asks || aside || continues || pronouns.listener > 0 ? 0.5 : 1;
        return { turn, text, content, worth: news * reaction };
      }),
  );
}

/** The sentences that say most, each adding words that the others lack, spread over the sessions, in spoken order. */
function tellingSentences(turns: readonly MemoryRecord[], count: number) {
  const all = candidates(turns);
  const uses = new Map<string, number>();
  for (const word of all.flatMap(({ content }) => content)) uses.set(word, (uses.get(word) ?? 0) + 1);
  // A word that comes back is a theme, until it is so common as to be a habit of speech.
  const weights = new Map([...uses].map(([word, n]) => [word, Math.min(n, 3) ** 0.5 * Math.log(1 + all.length / n)]));
  const chosen = new Set<(typeof all)[number]>();
  while (chosen.size < count) {
    const taken = [...chosen].map(({ turn }) => turn);
    const score = ({ turn, content, worth }: (typeof all)[number]) =>
      (worth * content.reduce((sum, word) => sum + (weights.get(word) ?? 0), 0)) /
      Math.sqrt(4 + content.length) /
      (1 + taken.filter(({ session }) => session === turn.session).length / 2);
    const [best] = all
      .filter(({ turn }) => !taken.includes(turn))
      .map((sentence) => ({ sentence, score: score(sentence) }))
      .sort((a, b) => b.score - a.score);
    if (!best || (best.score === 0 && chosen.size > 0)) break;
    chosen.add(best.sentence);
    for (const word of best.sentence.content) weights.set(word, 0);
  }
  return all.filter((sentence) => chosen.has(sentence));
}

/** "2 March to 12 April 2025, 28 turns in 3 conversations". */
export function extent(turns: readonly MemoryRecord[], timeZone: string): string {
  const times = turns.flatMap(({ at }) => at ?? []);
  const [first, last] = [times[0], times.at(-1)];
  const sessions = new Set(turns.map(({ session }) => session)).size;
  const size = counted(turns.length, "turn") + (sessions > 1 ? ` in ${sessions} conversations` : "");
  if (!first || !last) return size;
  return `${formatRange({ ...dayOf(first, timeZone), to: dayOf(last, timeZone).to }, timeZone)}, ${size}`;
}

/** A summary with no model: when, how much, and the most telling sentences. `turns` are oldest first. */
export function extractSummary(turns: readonly MemoryRecord[], timeZone: string): Draft {
  const count = Math.min(QUOTES.most, Math.max(QUOTES.least, Math.ceil(Math.sqrt(turns.length))));
  const picked = tellingSentences(turns, count).map(({ turn, text }) => ({
    turn,
    quote: openingOf(text, LONGEST_QUOTE),
    cut: text.length > LONGEST_QUOTE,
  }));
  const day = (turn?: MemoryRecord) => turn?.at && dayOf(turn.at, timeZone).phrase;
  const severalDays = day(turns[0]) !== day(turns.at(-1));
  const lines = picked.map(({ turn, quote, cut }) => {
    const source = [turn.speaker, severalDays && day(turn)].filter(Boolean).join(", ");
    return `- ${source && `${source}: `}${quote}${cut ? " …" : ""}`;
  });
  return {
    answer: [`${extent(turns, timeZone)}:`, ...lines].join("\n"),
    citations: picked.map(({ turn, quote }) => ({ id: turn.id, quote })),
    gaps: [],
  };
}
