import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { beamChat, beamProbes, hotpotQa, musique, saved, savedMemora } from "../../test/support/eval-files.js";
import { fileServer, scratchFolder } from "../../test/support/file-server.js";
import { loadDataset } from "./load.js";

afterEach(() => vi.unstubAllEnvs());

const locomo = [
  ["Ida", "Bo"],
  ["Bo", "Kit"],
].map(([a, b], index) => ({
  sample_id: `conv-${index}`,
  observation: "LABEL",
  conversation: {
    session_10_date_time: "12:05 am on 2 June, 2021",
    session_10: [{ speaker: b, dia_id: "D10:1", text: "Look.", blip_caption: "a red boat" }],
    session_2_date_time: "1:30 pm on 9 May, 2021",
    session_2: [{ speaker: a, dia_id: "D2:1", text: "I moved to Idaho in 2019." }],
    session_11_date_time: "1:30 pm on 9 July, 2021",
  },
  qa: [
    {
      question: `Did ${a}'s move to Idaho please ${b}?`,
      answer: 2019,
      evidence: ["D2:01; D:10:1", "D", "D9:9"],
      category: 4,
    },
    { question: `When did ${b} move?`, adversarial_answer: "2019", evidence: ["D2:1"], category: 5 },
  ],
}));

const longMemEval = ["1", "2_abs"].map((question_id) => ({
  question_id,
  question_type: "single-session-user",
  question: "How many hens do I keep?",
  question_date: "2021/06/03 (Thu) 09:00",
  answer: 4,
  answer_session_ids: ["answer_x"],
  haystack_session_ids: ["answer_x", "other"],
  haystack_dates: ["2021/06/02 (Wed) 21:31", "2021/06/01 (Tue) 08:00"],
  haystack_sessions: [
    [{ role: "user", content: "I keep four hens.", has_answer: true }],
    [
      { role: "user", content: "Hello." },
      { role: "assistant", content: " " },
    ],
  ],
}));

const temporalLog = {
  session_1: [{ speaker: "Ida", text: "Hi.", date_time: "01:00:04 PM on Tuesday 01 June, 2021", response_number: "0" }],
};
const temporalTest = (questions) => ({ file_indexes: [26], file_26: [{ questions, relevant_docs: [0] }] });

describe("LoCoMo", () => {
  test("is read with its quirks, and without its summaries", async () => {
    const [{ turns, questions }] = (await loadDataset(await saved(locomo))).conversations;
    expect(turns).toEqual([
      {
        id: "D2:1",
        speaker: "Ida",
        text: "I moved to Idaho in 2019.",
        at: "2021-05-09T13:30:00.000Z",
        session: "session_2",
      },
      {
        id: "D10:1",
        speaker: "Bo",
        text: "Look. [Photo: a red boat]",
        at: "2021-06-02T00:05:00.000Z",
        session: "session_10",
      },
    ]);
    expect(questions).toMatchObject([
      { id: "locomo_0_qa0", type: "single-hop", answer: "2019", evidence: ["D2:1", "D10:1"], unanswerable: false },
      { type: "adversarial", evidence: [], unanswerable: true, now: "2021-06-03T00:05:00.000Z" },
    ]);
  });

  test("moves single-hop questions to the next conversation, under its names", async () => {
    const { conversations } = await loadDataset(await saved(locomo), { moved: true });
    expect(conversations.map(({ questions }) => questions.at(-1))).toMatchObject([
      { id: "locomo_1_qa0_moved", text: "Did Ida's move to Idaho please Bo?", unanswerable: true },
      { id: "locomo_0_qa0_moved", text: "Did Bo's move to Idaho please Kit?", type: "moved", evidence: [] },
    ]);
    await expect(loadDataset("sample", { moved: true })).rejects.toThrow("need LoCoMo data");
  });
});

test("LongMemEval's turns give no label away", async () => {
  const { conversations } = await loadDataset(await saved(longMemEval));
  expect(conversations[0].turns).toEqual([
    { id: "s1:1", speaker: "user", text: "Hello.", at: "2021-06-01T08:00:00.000Z", session: "s1" },
    { id: "s2:1", speaker: "user", text: "I keep four hens.", at: "2021-06-02T21:31:00.000Z", session: "s2" },
  ]);
  expect(conversations.map(({ questions }) => questions[0])).toMatchObject([
    { answer: "4", evidence: ["s2:1"], unanswerable: false, now: "2021-06-03T09:00:00.000Z" },
    { evidence: [], unanswerable: true },
  ]);
});

test("the hash follows the content, not the file", async () => {
  const hash = async (...file) => (await loadDataset(await saved(...file))).hash;
  expect(await hash(gzipSync(JSON.stringify(locomo, null, 2)), "x.json.gz")).toBe(await hash(locomo));
  expect(await hash(locomo.slice(1))).not.toBe(await hash(locomo));
});

test("Temporal Memory's dialogues become a question and its history", async () => {
  const folder = await scratchFolder();
  const dialogue = ["We spoke on Tuesday.", "What about?"].map((text) => ({ speaker: "Ida", text }));
  await saved(temporalLog, "ConversationData/26.json", folder);
  await saved(temporalTest(["One?", "Two?"]), "TestData/time_qs/test_dates.json", folder);
  await saved(temporalTest([dialogue]), "TestData/ambiguous_time_qs/test_dates.json", folder);
  const data = await loadDataset(folder);
  expect(data).toMatchObject({ byType: true, scoresSets: true });
  expect(data.conversations[0].turns).toEqual([
    { id: "0", speaker: "Ida", text: "Hi.", at: "2021-06-01T13:00:04.000Z" },
  ]);
  expect(data.conversations[0].questions).toMatchObject([
    { type: "time/dates", text: "One?", family: "26/time/dates/0", now: "2021-06-01T13:50:04.000Z", evidence: ["0"] },
    { type: "time/dates", text: "Two?", family: "26/time/dates/0" },
    { type: "ambiguous/dates", text: "What about?", history: [dialogue[0]] },
  ]);
});

describe("a user's own data", () => {
  const history = [{ id: 7, text: "I keep hens.", at: "2021-06-01T10:00:00Z" }];

  test("is asked at its last turn unless a question says when", async () => {
    const lines = [
      { question: "What do I keep?", answer: "hens", evidence: [7] },
      { question: "And cows?", unanswerable: true, now: "2021-07-01T10:00", timeZone: "Asia/Tokyo" },
    ];
    const questions = await saved(`\uFEFF${lines.map((line) => JSON.stringify(line)).join("\r\n\r\n")}`, "q.jsonl");
    const { conversations } = await loadDataset({ history: await saved(history), questions });
    expect(conversations[0].questions).toMatchObject([
      { id: "q1", type: "answerable", evidence: ["7"], now: "2021-06-01T10:00:00.000Z" },
      { id: "q2", type: "unanswerable", now: "2021-07-01T01:00:00.000Z" },
    ]);
  });

  test.each([
    ['{"question":"Q?","evidence":["8"]}', 'line 1: the history has no turn with the id "8"'],
    ['\n{"question":"Q?","anser":"x"}', "line 2: has nothing to score"],
    ['{"answer":"x"}', 'line 1, "question": is missing'],
    [
      '{"id":1,"question":"Q?","answer":"x"}\n{"id":1,"question":"R?","answer":"y"}',
      'line 2: the id "1" is used twice',
    ],
    ['{"question":', "line 1 is not valid JSON"],
  ])("refuses %s", async (text, message) => {
    await expect(loadDataset({ history, questions: await saved(text, "q.jsonl") })).rejects.toThrow(message);
  });
});

test("names what is wrong with a benchmark file", async () => {
  await expect(loadDataset("locomoo")).rejects.toThrow("neither a file nor one of: locomo, longmemeval");
  await expect(loadDataset(await saved([{ text: "Hi" }]))).rejects.toThrow("give its questions too");
  const undated = [{ ...longMemEval[0], question_date: "soon" }];
  await expect(loadDataset(await saved(undated))).rejects.toThrow('item 1, "question_date": "soon" is not a time');
});

describe("downloads", () => {
  async function mirror(bodyFor) {
    const server = await fileServer((response, { url }, count) => {
      const body = bodyFor(url, count);
      response.writeHead(body ? 200 : 404).end(JSON.stringify(body));
    });
    vi.stubEnv("RECOLLECT_CACHE", await scratchFolder());
    vi.stubEnv("RECOLLECT_GITHUB_RAW", server.url);
    vi.stubEnv("HF_ENDPOINT", server.url);
    vi.stubEnv("HF_HUB_OFFLINE", "");
    return server;
  }

  test.each([
    ["locomo", "LoCoMo", 1],
    ["longmemeval", "LongMemEval", 1],
    ["temporal-memory", "Temporal Memory", 35],
    ["musique", "MuSiQue", 1],
    ["hotpotqa", "HotpotQA", 1],
    ["beam", "BEAM", 40],
  ])("%s is fetched once", async (name, title, files) => {
    const { requests } = await mirror((url) => {
      if (url === "/snap-research/locomo/HEAD/data/locomo10.json") return locomo;
      if (url === "/datasets/xiaowu0162/longmemeval-cleaned/resolve/main/longmemeval_s_cleaned.json")
        return longMemEval;
      if (url === "/datasets/osunlp/HippoRAG_2/resolve/main/musique.json") return musique;
      if (url === "/datasets/osunlp/HippoRAG_2/resolve/main/hotpotqa.json") return hotpotQa;
      if (url.startsWith("/mohammadtavakoli78/BEAM/HEAD/chats/100K/"))
        return url.endsWith("/chat.json") ? beamChat : beamProbes;
      if (url.startsWith("/Zyphra/TemporalMemoryDataset/HEAD/ConversationData/")) return temporalLog;
      return url.startsWith("/Zyphra/TemporalMemoryDataset/HEAD/TestData/") && temporalTest(["One?"]);
    });
    expect((await loadDataset(name)).name).toBe(title);
    expect((await loadDataset(name)).name).toBe(title);
    expect(requests).toHaveLength(files);
  });

  test("a failed or wrong download is not kept", async () => {
    await mirror((_, count) => [undefined, "Please log in", locomo][count - 1]);
    await expect(loadDataset("locomo")).rejects.toThrow(/404.*RECOLLECT_GITHUB_RAW/);
    await expect(loadDataset("locomo")).rejects.toThrow("was removed");
    expect((await loadDataset("locomo")).conversations).toHaveLength(2);
  });
});

test("MuSiQue's paragraphs are pooled, and told apart by their text", async () => {
  const lines = gzipSync(musique.map((entry) => JSON.stringify(entry)).join("\n"));
  const [{ turns, questions }] = (await loadDataset(await saved(lines, "dev.jsonl.gz"))).conversations;
  const textOf = (id) => turns.find((turn) => turn.id === id).text;
  expect(turns.map(({ text }) => text).sort()).toEqual(["Orm: Ida Lund built it.", "Orm: It is a mill."]);
  expect(new Set(turns.map(({ session }) => session)).size).toBe(2);
  expect(questions.map(({ evidence }) => evidence.map(textOf))).toEqual([
    ["Orm: Ida Lund built it."],
    ["Orm: It is a mill."],
  ]);
  expect(questions[0]).toMatchObject({ type: "2hop", answer: "Ida Lund", aliases: ["Lund"] });
  await expect(loadDataset(await saved([{ ...musique[0], answerable: false }]))).rejects.toThrow("use MuSiQue-Ans");
});

test("HotpotQA's gold turns are the paragraphs of its supporting sentences", async () => {
  const [{ turns, questions }] = (await loadDataset(await saved(hotpotQa))).conversations;
  const gold = turns.find(({ text }) => text === "Orm: It is a mill. Ida built it.");
  expect([turns.length, questions[0].type, questions[0].evidence]).toEqual([2, "bridge", [gold.id]]);
});

test("FactConsolidation's facts are said in the order of their ids", async () => {
  const folder = await scratchFolder();
  await saved('{"id":10,"text":"Orm is in Peru."}\n{"id":9,"text":"Orm is in Chile."}', "facts.jsonl", folder);
  await saved(
    { id: "q", type: "sh", question: "Where is Orm?", answers: ["Peru"], gold: [10] },
    "questions.jsonl",
    folder,
  );
  const { conversations, scoresLead } = await loadDataset(folder);
  const [{ turns, questions }] = conversations;
  expect([scoresLead, turns.map(({ id }) => id), questions[0].evidence]).toEqual([true, ["9", "10"], ["10"]]);
  expect(turns[0].at < turns[1].at && turns[1].at < questions[0].now).toBe(true);
});

test("BEAM's batches are dated sessions, without the generator's marks", async () => {
  const folder = await scratchFolder();
  await saved(beamChat, "7/chat.json", folder);
  await saved(beamProbes, "7/probing_questions/probing_questions.json", folder);
  const { conversations } = await loadDataset(folder);
  expect(conversations[0].turns).toEqual([
    { id: "0", speaker: "user", text: "I keep four hens.", at: "2021-06-01T00:00:00.000Z", session: "batch_1" },
    { id: "1", speaker: "assistant", text: "Lovely.", at: "2021-06-01T00:00:00.000Z", session: "batch_1" },
    { id: "2", speaker: "user", text: "Six hens now.", at: "2021-07-15T00:00:00.000Z", session: "batch_2" },
  ]);
  expect(conversations[0].questions).toMatchObject([
    { id: "7/abstention/0", unanswerable: true },
    { answer: "Four, then six.", evidence: ["0", "2"], rubric: [{ text: "States four" }, { text: "States six" }] },
  ]);
  expect((await loadDataset(`${folder}/7/`)).conversations).toEqual(conversations);
});

test("Memora's turns give no label away, and its questions keep their checks and totals", async () => {
  const [{ turns, questions }] = (await loadDataset(await savedMemora())).conversations;
  expect(turns).toEqual([
    { id: "s1:1", speaker: "assistant", text: "Hello.", at: "2021-06-01T00:00:00.000Z", session: "s1" },
    { id: "s1:2", speaker: "user", text: "Hen feed cost $4.30.", at: "2021-06-01T00:00:00.000Z", session: "s1" },
  ]);
  expect(questions).toMatchObject([
    {
      total: 4.3,
      evidence: ["s1:2"],
      now: "2021-06-07T23:59:59.000Z",
      rubric: [{ expected: true }, { expected: false }],
    },
  ]);
});

test("a folder that holds no data set is refused", async () => {
  await expect(loadDataset(await scratchFolder())).rejects.toThrow("no data set in it");
});
