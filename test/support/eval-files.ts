import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { scratchFolder } from "./file-server.js";

/** Writes text, bytes or JSON to a scratch folder, and gives the file's path. */
export async function saved(content: unknown, name = "data.json", folder?: string): Promise<string> {
  const path = join(folder ?? (await scratchFolder()), name);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return path;
}

export const musique = [0, 1].map((gold) => ({
  id: `2hop__${gold}`,
  question: "Who built the mill?",
  answer: "Ida Lund",
  answer_aliases: ["Lund"],
  answerable: true,
  paragraphs: ["Ida Lund built it.", "It is a mill."].map((paragraph_text, idx) => ({
    idx,
    title: "Orm",
    paragraph_text,
    is_supporting: idx === gold,
  })),
}));

export const hotpotQa = [
  {
    _id: "h1",
    type: "bridge",
    question: "Who built the mill?",
    answer: "Ida",
    supporting_facts: [["Orm", 1]],
    context: [
      ["Orm", ["It is a mill.", " Ida built it."]],
      ["Vik", ["It is a bay."]],
    ],
  },
];

export const beamChat = [
  [
    { id: 0, role: "user", content: "I keep four hens. ->-> 1,1", time_anchor: "June-01-2021" },
    { id: 1, role: "assistant", content: "Lovely." },
  ],
  [{ id: 2, role: "user", content: "Six hens now. ->-> 2,1", time_anchor: "July-15-2021" }],
].map((messages) => ({ time_anchor: null, turns: [messages] }));

export const beamProbes = {
  abstention: [{ question: "Which breed?", ideal_response: "Not said.", rubric: ["Not said."] }],
  summarization: [
    {
      question: "How did my flock grow?",
      ideal_summary: "Four, then six.",
      source_chat_ids: { first: [0], later: [[2, 99]] },
      rubric: ["States four", "States six"],
    },
  ],
};

/** One Memora persona, with one question. Gives its parent folder. */
export async function savedMemora(): Promise<string> {
  const folder = await scratchFolder();
  const conversation = [
    { speaker: "ai_agent", message: "Hello.", share_memory: false },
    { speaker: "user_agent", message: "Hen feed cost $4.30.", share_memory: true },
  ];
  const session = { session_id: 1, date: "2021-06-01", operation: "LABEL", conversation };
  const question = {
    question_id: "feed",
    question: "What did the feed cost?",
    question_date: "2021-06-07",
    memory_evidence: { total_amount: 4.299999999, expenses: [{ session_id: 1 }] },
    evaluation: {
      evaluation_questions: [
        { evaluation_question: "Does it say $4.30?", expected_answer: "yes" },
        { evaluation_question: "Does it count the straw?", expected_answer: "no" },
      ],
    },
  };
  await saved(session, "farmer/conversations/session_0001.json", folder);
  await saved({ questions: { reasoning: [question] } }, "farmer/evaluation_questions_farmer.json", folder);
  return folder;
}
