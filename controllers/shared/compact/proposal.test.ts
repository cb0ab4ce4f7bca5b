import { expect, test } from "vitest";
import { calculated } from "../calculation.js";
import { settle } from "../draft.js";
import { proposalFrom } from "./proposal.js";

const clock = { now: "2026-06-01T12:00:00.000Z", timeZone: "UTC" };

/** Each line is "speaker: text", said on its own day of March, in its own session. */
function resultOf(question: string, lines: string[], answer: string, number: number) {
  const records = lines.map((line, index) => {
    const [speaker, text] = line.split(": ");
    const at = `2026-03-1${index}T12:00:00.000Z`;
    return { id: `r${index + 1}`, kind: "turn", status: "active", speaker, text, at, session: at, sequence: 0 };
  });
  const asked = { question, history: [], clock };
  const proposal = proposalFrom({ answer, pointedAt: records[number - 1], shown: records }, asked, records);
  const { status, text, citations } = settle(calculated(proposal, asked, records), records);
  return [status, status === "unknown" ? "" : text, citations[0]?.id];
}

const dog = ["Ivo: I sold my van yesterday.", "Noor: We got a dog last Friday. His name is Pilot."];
const moved = ["Noor: I live in Ghent.", "Noor: I no longer live in Ghent. I live in Lille now."];

test.each([
  ["What is Noor's dog called?", dog, "Pilot", 2, ["answered", "Pilot", "r2"]],
  ["What is Noor's dog called?", dog, "Noor's dog is called pilot.", 1, ["answered", "Pilot", "r2"]],
  ["What is Noor's dog called?", dog, "Pilot", 9, ["answered", "Pilot", "r2"]],
  ["Who sold a van?", dog, "Ivo", 1, ["answered", "Ivo", "r1"]],
  ["When did Ivo sell his van?", dog, "yesterday", 1, ["answered", "9 March 2026", "r1"]],
  ["When did Ivo sell his van?", dog, "last Friday", 2, ["answered", "9 March 2026", "r1"]],
  ["Where does Noor live?", moved, "Lille", 2, ["answered", "Lille", "r2"]],
  ["How many goats does Ivo keep?", ["Ivo: I keep nine goats."], "nine", 1, ["answered", "nine", "r1"]],
  ["Onde mora a Rita?", ["Rita: Eu moro em Braga, e a Rita mora aqui."], "Braga", 1, ["answered", "Braga", "r1"]],
])("code quotes and dates the answer to %j: %#", (question, lines, answer, number, expected) => {
  expect(resultOf(question, lines, answer, number)).toEqual(expected);
});

test.each([
  ["an invention", "What is Noor's dog called?", dog, "Rex", 2],
  ["an echo of the question", "What is Noor's dog called?", dog, "dog", 2],
  ["another speaker's fact", "What is Ivo's dog called?", dog, "Pilot", 2],
  ["another topic", "What does Ivo play?", dog, "van", 1],
  ["an old value", "Where does Noor live?", moved, "Ghent", 1],
  ["a denial", "What does Ivo play?", ["Ivo: I do not play the oboe."], "the oboe", 1],
  ["an undated event", "When did Ivo learn Greek?", ["Ivo: I learnt Greek from my aunt."], "my aunt", 1],
  ["one item of a list", "Which cities has Ivo visited?", ["Ivo: I visited Turin, a fine city."], "Turin", 1],
  ["a count of occasions", "How many times has Ivo sailed?", ["Ivo: I sailed two times in May."], "two", 1],
  [
    "a first hop",
    "What job does the man who sold Ivo his boat have?",
    ["Ivo: The man who sold me the boat is Per."],
    "Per",
    1,
  ],
  [
    "a difference of dates",
    "How many days passed between the sale of the van and getting the dog?",
    dog,
    "yesterday",
    1,
  ],
])("%s is never answered", (_, question, lines, answer, number) => {
  const [status, text] = resultOf(question, lines, answer, number);
  expect(status).not.toBe("answered");
  expect(text).not.toMatch(/Rex|^the oboe$/);
});

test.each(["unknown", "Unknown.", " "])("the reply %j means that nothing was found", (answer) => {
  expect(resultOf("What is Noor's dog called?", dog, answer, 2)[0]).toBe("unknown");
});
