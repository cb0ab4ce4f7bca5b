/**
 * Records again the runs in test/fixtures/NAME-replies.json. To add one, give it a controller, question and now there.
 * Run: RECOLLECT_MODEL=MODEL npx tsx test/support/record-runs.ts NAME...
 */
import { answer } from "../../answer.js";
import { messageOf } from "../../core/errors.js";
import type { ControllerName } from "../../graphs/runtime/registry.js";
import { manage } from "../../manage.js";
import { namedModel } from "../../models/chat/named.js";
import { chatReasoner } from "../../models/chat/reasoner.js";
import { pinnedSample, type RecordedRun, recordedRuns, runsFile } from "./recorded-runs.js";
import { recorder, writeRecording } from "./recording.js";

const chat = await namedModel(process.env.RECOLLECT_MODEL ?? "");

async function record(given: RecordedRun): Promise<RecordedRun> {
  const run: RecordedRun = { ...given, searches: [], exchanges: [] };
  const { controller, question, history, now, form = "full" } = run;
  const model = recorder(chatReasoner(chat, { form }), run.exchanges);
  const memory = await pinnedSample(run.searches);
  const outcome =
    controller === "manage"
      ? manage(question, memory, { model, now, dryRun: true }).then(
          ({ operations }) => JSON.stringify(operations),
          messageOf,
        )
      : answer(question, memory, { controller: controller as ControllerName, model, history, now }).then(
          ({ status, text }) => `${status}: ${text}`,
        );
  console.log(`${question}\n  ${await outcome} (${run.exchanges.length} calls)`);
  return run;
}

const recordFile = async (name: string) =>
  writeRecording(runsFile(name), await Promise.all(recordedRuns(name).map(record)));
await Promise.all(process.argv.slice(2).map(recordFile));
