/**
 * Records a chat model's replies to one method on part of the sample history, for `recorded` to replay.
 * Run: RECOLLECT_MODEL=NAME npx tsx test/support/methods/record.ts METHOD [1-12,60-71 [OPTIONS_JSON [QUERY...]]]
 * With only a method, it records the turns, options and queries of that method's present recording again.
 */
import { withMethod } from "../../../backends/methods/registry.js";
import { inMemory } from "../../../backends/stores/in-memory.js";
import { STATUSES } from "../../../core/record.js";
import { resolveReasoner } from "../../../models/reasoner.js";
import { recorder, writeRecording } from "../recording.js";
import { type Recording, readRecording, recordingOf, sampleTurns } from "./recorded.js";

const idsIn = (ranges: string) =>
  ranges.split(",").flatMap((range) => {
    const [first = 0, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => `t${first + index}`);
  });

const [name = "", ranges, options = "{}", ...queries] = process.argv.slice(2);
const setup = ranges ? { turns: idsIn(ranges), options: JSON.parse(options), queries } : readRecording(name);
const recording: Recording = { ...setup, exchanges: [] };
const model = recorder(await resolveReasoner(), recording.exchanges);

const store = inMemory();
await store.add(await sampleTurns(recording.turns));
const memory = await withMethod(name, store, { ...recording.options, model });
await memory.flush();
for (const query of recording.queries) await memory.search(query);
writeRecording(recordingOf(name), recording);
for (const record of await memory.scan({ status: STATUSES, not: { kind: ["turn", "progress"] } })) {
  console.log(record.kind, record.status ?? "active", record.sources.join(), JSON.stringify(record.text));
}
