import { basename, join } from "node:path";
import { z } from "zod";
import { parse } from "../../core/errors.js";
import { toIso } from "../../core/fields.js";
import { type Contents, type Conversation, questionsOf, typesOf } from "./dataset.js";
import { Label, sessionsIn, timeIn, Utterance, withCaption } from "./fields.js";
import { jsonFiles, readJson } from "./files.js";

/** The folders under TestData, and what we call them. */
const SUITES = { time_qs: "time", ambiguous_time_qs: "ambiguous", content_time_qs: "content" };
const ASKED_AFTER_MS = 50 * 60_000;

const Fields = z.record(z.string(), z.unknown());
const Response = Utterance.extend({ response_number: Label, date_time: timeIn("hh:mm:ss a 'on' EEEE dd MMMM, yyyy") });
const Line = z.object({ speaker: z.string(), text: z.string() });
/** Each item is one set of gold turns, asked for in several wordings. A wording is a question or a short dialogue. */
const Items = z.array(
  z.object({ questions: z.array(z.union([z.string(), z.tuple([Line], Line)])), relevant_docs: z.array(Label) }),
);

/** Turns get no session: the task is to infer sessions from the gaps. */
async function readLog(path: string): Promise<Conversation> {
  const turns = sessionsIn(parse(Fields, await readJson(path), path), Response, path)
    .flatMap((session) => session.turns)
    .map((turn) => ({ id: turn.response_number, speaker: turn.speaker, text: withCaption(turn), at: turn.date_time }));
  return { id: basename(path, ".json"), turns, questions: [] };
}

async function addTest(path: string, type: string, conversations: Conversation[]): Promise<void> {
  const test = parse(Fields, await readJson(path), path);
  for (const { id, turns, questions } of conversations) {
    const now = toIso(Date.parse(turns.at(-1)?.at ?? toIso(0)) + ASKED_AFTER_MS);
    parse(Items, test[`file_${id}`] ?? [], `${path}, file_${id}`).forEach((item, number) => {
      const family = `${id}/${type}/${number}`;
      item.questions.forEach((wording, variant) => {
        const asked =
          typeof wording === "string"
            ? { text: wording }
            : { text: (wording.at(-1) ?? wording[0]).text, history: wording.slice(0, -1) };
        const labels = { type, family, evidence: item.relevant_docs, unanswerable: false };
        questions.push({ id: `${family}.${variant}`, ...asked, now, ...labels });
      });
    });
  }
}

export async function readTemporalMemory(folder: string): Promise<Contents> {
  const conversations = await Promise.all((await jsonFiles(join(folder, "ConversationData"))).map(readLog));
  for (const [directory, suite] of Object.entries(SUITES)) {
    for (const path of await jsonFiles(join(folder, "TestData", directory))) {
      const test = basename(path, ".json").replace(/^test_/, "");
      await addTest(path, suite === "content" ? suite : `${suite}/${test}`, conversations);
    }
  }
  const types = typesOf(questionsOf({ conversations }));
  const groups = ["time", "ambiguous"].map((suite) => ({
    name: `${suite} tests`,
    types: types.filter((type) => type.startsWith(`${suite}/`)),
  }));
  return { name: "Temporal Memory", conversations, groups, byType: true, scoresSets: true };
}
