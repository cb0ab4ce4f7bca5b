import { describe, expect, it } from "vitest";
import { answer } from "../../../index.js";
import { told } from "../../../test/support/told.js";
import { SURE } from "./confidence.js";

const now = "2025-06-01T12:00:00Z";
const ask = async (question, lines, options) => answer(question, await told(lines), { now, ...options });

describe("what a sentence does not bear out", () => {
  it.each([
    ["Which language do I speak?", "Hungarian", ["user: I don't speak Hungarian."]],
    ["When did Ilse climb the Eiger?", "2025", ["Ilse: I have never climbed the Eiger."]],
    ["Where do I study?", "Leiden", ["user: If my grades were better I would study in Leiden."]],
    ["Which tent did I buy?", "Hilleberg", ["user: I'm planning to buy a Hilleberg tent."]],
    ["Which tent did I buy?", "Hilleberg", ["user: Any tips on tents?", "+assistant: You could buy a Hilleberg."]],
    ["Where do I work?", "Leica", ["user: I turned down the job at Leica."]],
    ["What do I play?", "tuba", ["user: People assume I play the tuba, but I don't."]],
    ["When is my doctor's visit?", "2025", ["user: My plumber's visit is on 9 April."]],
    ["What sport do I play?", "squash", ["user: My niece plays squash."]],
    ["What is my favourite tree?", "larch", ["user: Hello.", "+assistant: My favourite tree is the larch."]],
    ["How much did the flute cost?", "900", ["user: The oboe cost 900 euros."]],
    ["What colour is my kayak?", "green", ["user: My kayak paddle is green."]],
    ["How much did my van cost?", "70", ["user: My van insurance costs £70."]],
    ["Where do I work?", "Leica", ["user: I applied for a job at Leica."]],
    ["Which boat do I have?", "Folkboat", ["user: My dream boat is a Folkboat."]],
    ["Where do I live?", "Leiden", ["user: I used to live in Leiden."]],
    ["Where does my husband work?", "Graz", ["user: I live in Graz."]],
    ["Where do I live?", "Lyon", ["user: Translate to French: I live in Lyon."]],
    ["Where do I work?", "Leica", ['user: Per said "I work at Leica" and left.']],
    ["What is my budget?", "$300", ["user: For example, say my budget is $300."]],
    ["When did I go to Malta?", "2019", ["user: I went to Crete in 2019."]],
    ["What is my postcode?", "LS6", ["user: My old postcode was LS6."]],
    ["Which van do I own?", "Transit", ["user: I rented a Transit in Wales."]],
    ["Where do I work?", "Turku", ["user: I have lived in Turku since 2020."]],
    ["What pet does Omar have?", "ferret", ["Ilse: Hello.", "Omar: Ilse told me she got a ferret."]],
    ["How much does Omar owe Ilse?", "15", ["Omar: Hello.", "Ilse: I owe Omar 15 euros."]],
    ["How many uncles do I have?", "three", ["user: I have three aunts and an uncle."]],
    ["what's my name", "Ottoline", ["user: Draft a letter to a client named Ottoline."]],
  ])("is no answer to %s (%s)", async (question, value, lines) => {
    const { status, text } = await ask(question, lines);
    expect(status).not.toBe("answered");
    if (text.includes(value)) expect(lines.at(-1).replace(/^\S+ /, "")).toBe(text);
  });

  it("does not answer for a name that no record has", async () => {
    const lines = ["user: I ran a race on Sunday.", "+user: My time was 52 minutes."];
    expect((await ask("What was my time in the Oslo race?", lines)).status).not.toBe("answered");
  });

  it("gives an undated event no more than a latest day", async () => {
    const result = await ask("When did Ilse learn to ski?", ["Ilse: I learnt to ski in the Dolomites."]);
    expect(result).toMatchObject({ text: "by 20 January 2025", status: "partial" });
  });
});

describe("what came later", () => {
  it.each([
    [
      "Which phone do I have?",
      /^(a )?Fairphone \(earlier/,
      ["user: I have a Nokia phone.", "user: I replaced the Nokia with a Fairphone."],
    ],
    [
      "What is my locker number?",
      /^41 \(earlier: 14/,
      ["user: My locker number is 14.", "+assistant: Noted.", "+user: Sorry, I meant 41."],
    ],
    [
      "Where is the safe?",
      /^(in )?the attic \(earlier/,
      ["user: The safe is in the cellar.", "user: The safe is in the attic."],
    ],
    [
      "When is Ilse's exam?",
      /^19 June 2025 \(earlier: 12 June/,
      ["Ilse: My exam is on 12 June.", "Ilse: They postponed the exam to 19 June."],
    ],
    ["Do I enjoy jogging?", /^No: I hate/, ["user: I love jogging.", "user: I hate jogging."]],
    ["Is the pool heated?", /^No: /, ["user: The pool is heated.", "user: The pool isn't heated any more."]],
    [
      "Where do I work?",
      /^(at )?(the )?Albertina$/,
      ["user: I work at the Albertina.", "user: I also joined a choir now."],
    ],
  ])("settles %s", async (question, text, lines) => {
    expect((await ask(question, lines)).text).toMatch(text);
  });

  it("gives no value that has ended with nothing in its place", async () => {
    const result = await ask("Which gym do I go to?", ["user: I go to the Ironworks gym.", "user: I quit Ironworks."]);
    expect(result).toMatchObject({ text: "I quit Ironworks.", status: "partial" });
  });

  it("does not give a value whose change was taken back", async () => {
    const lines = [
      "user: Choir is at 19:00.",
      "user: Choir has moved to 20:00.",
      "user: Choir is back to the usual time.",
    ];
    expect(await ask("What time is choir?", lines)).toMatchObject({ status: "partial", text: lines[2].slice(6) });
  });

  it.each([
    ["What is the garden budget?", "$4,000", ["The garden budget is $4,000.", "We raised the roof budget to $9,000."]],
    ["What is my rabbit called?", "Nutmeg", ["My rabbit is called Nutmeg.", "I've moved Nutmeg over to Dr Aune."]],
    [
      "Which bike does my son ride?",
      "a Frog",
      ["I ride a Brompton and my son rides a Frog.", "Sold the Brompton and bought a Tern."],
    ],
    [
      "How long do I steep the oolong?",
      "3 minutes",
      ["The oolong gets 3 minutes and the sencha gets 1 minute.", "I give the sencha 2 minutes now."],
    ],
    ["Who is my coach?", "Runa", ["My coach is Runa.", "Runa moved to Tromsø last month."]],
    [
      "Which version does billing run on?",
      "Java 17",
      ["Billing runs on Java 17.", "Search is slow.", "We upgraded search to Java 21."],
    ],
    ["Where is my studio?", "Quay Lane", ["My studio is on Quay Lane.", "Quay Lane has a market on Fridays."]],
  ])("leaves a value alone when something else changes: %s", async (question, value, lines) => {
    const { text } = await ask(
      question,
      lines.map((line) => `user: ${line}`),
    );
    expect(text).toMatch(new RegExp(`^(on )?${value.replace("$", "\\$")}$`));
  });

  it.each([
    ["Where does Ilse live?", "Graz", ["Ilse: I live in Graz.", "Omar: I just moved to Tunis."]],
    ["What time does Ilse's train leave?", "7:40", ["Ilse: My train leaves at 7:40.", "+Omar: Mine leaves at 9:15."]],
    ["How old is Ilse?", "52", ["Ilse: I'm 52.", "Ilse: I'm learning Czech."]],
    ["Which day does Per have judo?", "Mondays", ["Ilse: Per has judo on Mondays, Ida has ballet on Fridays."]],
  ])("keeps one person's value apart from what else is said: %s", async (question, value, lines) => {
    expect((await ask(question, lines)).text.replace(/^at /, "")).toBe(value);
  });

  it("doubts a date that is given to something of another name", async () => {
    const lines = ["user: The concert is on 14 June.", "user: The dress rehearsal has moved to 12 June."];
    const { status, text } = await ask("When is the concert?", lines);
    expect(status === "answered" ? text : "14 June 2025").toBe("14 June 2025");
  });

  it("does not give a list of which an item has been given up", async () => {
    const { text } = await ask("Which languages do I study?", [
      "user: I study Czech and Welsh.",
      "user: I stopped studying Welsh.",
    ]);
    expect(text).not.toBe("Czech and Welsh");
  });

  it.each([
    ["When is the deposit due?", "3 July 2025"],
    ["When is the balance due?", "1 August 2025"],
  ])("tells two dates of one sentence apart: %s", async (question, date) => {
    const line = "user: The deposit is £200, due on 3 July, and the balance is £900, due on 1 August.";
    expect((await ask(question, [line])).text).toBe(date);
  });

  it("doubts a change to something that may or may not be the same thing", async () => {
    const lines = ["user: My loan rate is 4.2%.", "user: Unemployment is now 3.1%."];
    const { status, text } = await ask("What is my loan rate?", lines);
    expect(status === "answered" ? text : "4.2%").toBe("4.2%");
  });

  it("takes no other thing's price for a change, and no unit for a name", async () => {
    const lines = [
      "user: My rent is £900 a month.",
      "user: I spent £450 on the hotel.",
      "user: My phone costs £25 a month.",
    ];
    expect(await ask("How much is my rent?", lines)).toMatchObject({ status: "answered", text: "£900" });
  });

  it("adds up amounts as they were corrected", async () => {
    const lines = ["user: The tent cost €240 and the stove cost €60.", "+user: Sorry, the stove was €70."];
    expect((await ask("How much did I spend on the tent and the stove?", lines)).text).toBe("€310 (€240 + €70)");
  });

  it("adds up only money for a total cost", async () => {
    const lines = ["user: The train is 120 miles and costs £40.", "user: The bus is 25 miles and costs £6."];
    expect((await ask("What is the total cost of the train and the bus?", lines)).text).toBe("£46 (£40 + £6)");
  });

  it("says both of two statements that conflict", async () => {
    const result = await ask("Where was I born?", ["user: I was born in Graz.", "user: I was born in Linz."]);
    expect(result).toMatchObject({ text: "Linz (earlier: Graz)", status: "partial" });
    expect(result.citations.map(({ id }) => id)).toEqual(["t2", "t1"]);
  });

  it("is not hidden by something said many times", async () => {
    const asking = Array(40).fill("user: What is my bike lock's code?");
    expect(
      (await ask("What is my bike lock's code?", ["user: The code of my bike lock is 7351.", ...asking])).text,
    ).toBe("7351");
  });
});

it("finds the items of a list behind one that is said every day", async () => {
  const lines = ["user: I also play the oboe.", ...Array(40).fill("user: I play the piano.")];
  expect((await ask("Which instruments do I play?", lines)).text).toMatch(/oboe.*piano|piano.*oboe/);
});

it("follows a pronoun to the thing that was asked about", async () => {
  expect((await ask("What is my pony's name?", ["user: I bought a pony. Her name is Clover."])).text).toBe("Clover");
});

describe("the way that people ask", () => {
  const lines = [
    "user: Hi, I'm Ottoline. My dentist is Dr Haas.",
    "user: I paid €240 for the tent and €65.50 for the stove.",
    "user: I have a driving licence.",
  ];
  it.each([
    ["what's my name?", "Ottoline"],
    ["dentist", "Dr Haas"],
    ["Remind me who my dentist is.", "Dr Haas"],
    ["Who is the user's dentist?", "Dr Haas"],
    ["Do I have a driving licence?", "Yes: I have a driving licence."],
    ["How much did the tent and the stove cost in total?", "€305.50 (€240 + €65.50)"],
    ["How much more was the tent than the stove?", "€174.50 (€240 − €65.50)"],
  ])("is understood in %j", async (question, text) => {
    expect(await ask(question, lines)).toMatchObject({ text, status: "answered" });
  });
});

describe.each([
  "auto",
  "direct",
  "memr3",
  "memory-t1",
  "chain-of-table",
  "goal-mem",
  "ggs",
  "mempo",
  "scaffold",
  "self-reflection",
])("under %s", (controller) => {
  it("a sure answer has its confidence, and cites only what bears it out", async () => {
    const result = await ask("Who is my dentist?", ["user: My dentist is Dr Haas.", "user: My tooth hurts."], {
      controller,
    });
    expect(result).toMatchObject({ text: "Dr Haas", status: "answered", citations: [{ id: "t1" }] });
    expect(result.confidence).toBeGreaterThanOrEqual(SURE);
  });

  it("a doubtful one is partial, with other passages to read", async () => {
    const lines = [
      "user: I was born in Graz.",
      "user: I was born in Linz.",
      "user: I was born on a Sunday, in a storm.",
    ];
    const result = await ask("In which city was I born?", lines, { controller });
    expect(result.status).toBe("partial");
    expect(result.citations).toHaveLength(3);
  });
});
