import { mayRead } from "../../controllers/text2mem/governance.js";
import { idsOf, type MemoryRecord, type Status, speakersOf } from "../../core/record.js";
import type { Run } from "./run.js";

const NEARBY = 50;
const NAME_WORDS = [1, 2, 3];
/** A name further into a long request is found only by the search. */
const READ_WORDS = 100;
const status: Status[] = ["active", "archived", "deleted"];

const titled = (name: string) => name.replace(/(?<!\S)\S/gu, (letter) => letter.toUpperCase());

/** The speakers and record ids that a request may mean. A search adds the speakers whom it names only in part. */
export async function mentionsIn(request: string, { space, actor }: Run) {
  const words = request.split(/(?:['’]s)?(?:[\s,;]+|[.!?]$)/).filter(Boolean);
  const names = words
    .slice(0, READ_WORDS)
    .flatMap((_, start) => NAME_WORDS.map((length) => words.slice(start, start + length).join(" ")));
  const left = new Set([...names, ...names.map(titled)]);
  const said: MemoryRecord[] = await space.search(request, { k: NEARBY, filter: { status } });
  const readable = () => said.filter((record) => mayRead(record, actor));
  for (const { speaker = "" } of readable()) left.delete(speaker);
  for (;;) {
    const [record] = await space.scan({ speaker: [...left], status }, 1);
    if (!record?.speaker) break;
    said.push(record);
    left.delete(record.speaker);
  }
  return {
    speakers: speakersOf(readable()).sort(),
    ids: idsOf((await space.get(words)).filter((record) => mayRead(record, actor))),
  };
}
