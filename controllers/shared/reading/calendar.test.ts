import { expect, it } from "vitest";
import { readAnswer } from "./read.js";

const none = async () => undefined;
const models = { read: none, rerank: none, embed: none };
const clock = { now: "2025-11-01T12:00:00.000Z", timeZone: "UTC" };

/** Each line is "MM-DD text". Lines of one day are one conversation, with a turn of someone else's between them. */
const read = (question, lines) =>
  readAnswer(
    { question, history: [], clock },
    lines.map((line, place) => ({
      id: `t${place}`,
      kind: "turn",
      sources: [`t${place}`],
      speaker: "Noor",
      session: line.slice(0, 5),
      sequence: 2 * place,
      at: `2025-${line.slice(0, 5)}T10:00:00.000Z`,
      text: line.slice(6),
    })),
    models,
  );

const swims = ["05-04 I swam in the loch today.", "09-07 I swam in the loch yesterday.", "07-01 I swam in the loch."];
const year = ["03-02 I adopted a cat yesterday.", "04-12 I bought a kayak today.", "06-20 I sold the piano on Monday."];

it.each([
  ["When did Noor open the shop?", ["03-10 I opened the shop last month."], "February 2025"],
  ["When did Noor open the shop?", ["03-12 I opened the shop last week."], "the week before 12 March 2025"],
  ["When did Noor open the shop?", ["03-10 I opened the shop recently."], "shortly before 10 March 2025"],
  ["When did Noor open the shop?", ["03-10 I opened the shop a few years ago."], "a few years before 2025"],
  ["When did Noor open the shop?", ["03-10 It has been hectic lately. I opened the shop!"], "by 10 March 2025"],
  ["When did Noor open the shop?", ["03-10 I opened the shop about three years ago."], "around 2022"],
  ["When did Noor open the shop?", ["03-10 I opened the shop last month on February 15th."], "15 February 2025"],
  ["When did Noor buy tickets?", ["03-10 I bought tickets for next Friday."], "by 10 March 2025"],
  ["When did Noor start judo?", ["03-10 I started judo on Tuesday evenings."], "by 10 March 2025"],
  ["When did Noor see otters?", ["03-10 We went to Skye last summer.", "03-10 We saw otters there."], "summer 2024"],
  [
    "When did Noor fix the tap?",
    ["03-10 We went to Skye last summer.", "03-10 I just fixed the tap."],
    "10 March 2025",
  ],
  ["When did Noor mention the cat?", year, "2 March 2025"],
  ["When did Noor say she adopted the cat?", year, "1 March 2025"],
  ["When did Noor first swim in the loch?", swims, "4 May 2025"],
  ["When was the last time Noor swam in the loch?", swims, "6 September 2025"],
  ["What day of the week did Noor buy the kayak?", year, "Saturday 12 April 2025"],
  ["In which month did Noor sell the piano?", year, "June 2025"],
  ["When is Noor's birthday?", ["01-05 My birthday was on 6 November."], "6 November"],
  ["How long until Noor's birthday?", ["01-05 My birthday was on 6 November."], "in 5 days"],
  ["How long has Noor had her cat?", year, "8 months"],
  ["How many weeks has it been since Noor bought the kayak?", year, "29 weeks"],
  ["How soon after adopting the cat did Noor buy a kayak?", year, "42 days"],
  ["How far apart were the cat and the kayak?", year, "42 days"],
  ["How many days before 1 May did Noor buy the kayak?", year, "19 days"],
  ["Of the piano and the cat, which came later?", year, "the piano (16 June 2025), after the cat (1 March 2025)"],
  ["Did Noor buy the kayak before she adopted the cat?", year, expect.stringMatching(/^No: she adopted the cat/)],
  ["Was the piano sold after the cat was adopted?", year, expect.stringMatching(/^Yes: the cat was adopted/)],
  [
    "Put these in order: the piano, the cat and the kayak.",
    year,
    "the cat (1 March 2025), before the kayak (12 April 2025), before the piano (16 June 2025)",
  ],
])("%s %j", async (question, lines, wanted) => expect((await read(question, lines)).answer).toEqual(wanted));

it("gives no order to events whose times overlap", async () => {
  const lines = ["07-10 I sold the piano in June.", "07-12 I bought a kayak on 9 June."];
  expect((await read("Which came first, the piano or the kayak?", lines)).gaps).toEqual([
    "Dates exact enough to compare.",
  ]);
});
