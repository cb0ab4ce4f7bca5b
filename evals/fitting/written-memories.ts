import { readFileSync } from "node:fs";
import { isQuestion } from "../../core/english/sentences.js";
import { type CheckedTurn, checkTurns } from "../../core/turn.js";
import { sampleHistory } from "../../ingest/sample.js";
import type { Conversation, Question } from "../datasets/dataset.js";

const NOW = "2026-06-01T12:00:00.000Z";

function readMemory(block: string): Conversation {
  const [id = "", ...lines] = block.trim().split("\n");
  const turns: CheckedTurn[] = [];
  const questions: Question[] = [];
  let at = NOW;
  for (const line of lines) {
    const [text = "", answer] = line.slice(2).split(" = ");
    const asked = { id: `${id}-${questions.length}`, text, now: NOW };
    const gold = turns.slice(-1).flatMap((turn) => turn.id ?? []);
    const [, speaker, said] = /^([^|]*)\| (.*)/.exec(line) ?? [];
    if (line.startsWith("@")) at = `${text}:00.000Z`;
    else if (line.startsWith("?"))
      questions.push({ ...asked, type: "fair", answer, evidence: gold, unanswerable: false });
    else if (line.startsWith("!")) questions.push({ ...asked, type: "unanswerable", evidence: [], unanswerable: true });
    else if (said)
      turns.push({ id: `${id}${turns.length}`, speaker: speaker || undefined, text: said.replaceAll("\\n", "\n"), at });
  }
  return { id, turns, questions };
}

/** A memory cut down to one exchange, as a newcomer's first is. Questions about the rest become unanswerable. */
function exchanges({ id, turns, questions }: Conversation): Conversation[] {
  return turns.flatMap((turn, index) => {
    const before = turns[index - 1];
    const kept = before && isQuestion(before.text) ? [before, turn] : [turn];
    const fair = questions.filter(({ evidence }) => evidence[0] === turn.id);
    const others = questions.filter(({ evidence }) => !kept.some((one) => one.id === evidence[0]));
    const unfair = fair.flatMap((_, place) => others[(index * 7 + place * 3) % others.length] ?? []);
    const asked = [
      ...fair.map((question) => ({ ...question, type: "fair, one exchange" })),
      ...unfair.map(({ id, text, now }) => ({
        id,
        text,
        now,
        type: "unanswerable, one exchange",
        evidence: [],
        unanswerable: true,
      })),
    ];
    return asked.length > 0 ? { id, turns: kept, questions: asked } : [];
  });
}

/** A memory among other people's talk, so that the fit sees everyday questions put to a longer history. */
const crowded = ({ id, turns, questions }: Conversation, others: readonly CheckedTurn[]): Conversation => ({
  id,
  turns: [...turns, ...others],
  questions: questions.map((question) => ({ ...question, type: `${question.type}, crowded` })),
});

/** The memories of a file in the format that `memories/everyday.txt` describes. */
export const memoriesIn = (file: URL | string): Conversation[] =>
  readFileSync(file, "utf8").split(/^# /m).slice(1).map(readMemory);

/** Our own memories. The everyday ones come whole, cut down and crowded, and the forms of one share its id. */
export async function writtenSets(): Promise<{ name: string; conversations: Conversation[] }[]> {
  const read = (name: string) => memoriesIn(new URL(`memories/${name}.txt`, import.meta.url));
  const [whole, others] = [read("everyday"), checkTurns(await sampleHistory())];
  const forms = [...whole, ...whole.flatMap(exchanges), ...whole.map((memory) => crowded(memory, others))];
  return [
    { name: "everyday", conversations: forms },
    ...["assistant", "chats", "small"].map((name) => ({ name, conversations: read(name) })),
  ];
}
