import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { parse } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Contents, Conversation } from "./dataset.js";
import { dayAfter, Label, timeIn, UNDATED } from "./fields.js";
import { readJson } from "./files.js";

const Message = z.object({
  id: Label,
  role: z.string(),
  /** The generator left marks such as "->-> 2,14" at the ends of messages. */
  content: z.string().overwrite((text) => text.replace(/->->[^\n]{0,20}\s*$/, "").trim()),
  time_anchor: timeIn("MMMM-d-yyyy").nullish(),
});
const Batches = z.array(z.object({ turns: z.array(z.array(Message)) }));

const TurnIds = z.array(z.union([Label, z.array(Label)])).transform((ids) => ids.flat());
const GoldTurns = z.union([TurnIds, z.record(z.string(), TurnIds).transform((lists) => Object.values(lists).flat())]);

/** The gold answer's key varies by ability. */
const Probe = z.object({
  question: z.string(),
  answer: Label.optional(),
  ideal_answer: z.string().optional(),
  ideal_summary: z.string().optional(),
  expected_compliance: z.string().optional(),
  source_chat_ids: GoldTurns.nullish(),
  rubric: z.array(z.string()).default([]),
});
const ProbesByAbility = z.record(z.string(), z.array(Probe));

/** A batch is a session, dated by its first message. */
async function readChat(path: string) {
  let at = UNDATED;
  return parse(Batches, await readJson(path), path).flatMap((batch, index) =>
    batch.turns.flat().flatMap(({ id, role, content, time_anchor }) => {
      at = time_anchor ?? at;
      return content ? { id, speaker: role, text: content, at, session: `batch_${index + 1}` } : [];
    }),
  );
}

async function readConversation(folder: string): Promise<Conversation> {
  const id = basename(resolve(folder));
  const turns = await readChat(join(folder, "chat.json"));
  const known = new Set(turns.map((turn) => turn.id));
  const now = dayAfter(turns);
  const path = join(folder, "probing_questions", "probing_questions.json");
  const questions = Object.entries(parse(ProbesByAbility, await readJson(path), path)).flatMap(([type, probes]) =>
    probes.map((probe, number) => {
      const asked = { id: `${id}/${type}/${number}`, type, text: probe.question, now };
      if (type === "abstention") return { ...asked, evidence: [], unanswerable: true };
      return compact({
        ...asked,
        answer: probe.answer ?? probe.ideal_answer ?? probe.ideal_summary ?? probe.expected_compliance,
        rubric: probe.rubric.length > 0 ? probe.rubric.map((text) => ({ text, expected: true })) : undefined,
        evidence: [...new Set(probe.source_chat_ids)].filter((turn) => known.has(turn)),
        unanswerable: false,
      });
    }),
  );
  return { id, turns, questions };
}

/** Each folder holds one chat and its questions. */
export async function readBeam(folders: string[]): Promise<Contents> {
  return {
    name: "BEAM",
    conversations: await Promise.all(folders.map(readConversation)),
    groups: [{ name: "whole history", types: ["event_ordering", "multi_session_reasoning", "summarization"] }],
  };
}
