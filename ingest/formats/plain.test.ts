import { describe, expect, it } from "vitest";
import { jsonLines, testFiles } from "../../test/support/files.js";

const { read } = testFiles();
const AT = "2025-03-25T18:00:00.000Z";

describe("JSON", () => {
  const turns = [
    { speaker: "user", text: "Hi" },
    { speaker: "assistant", text: "Hello" },
  ];
  const messages = [
    { role: "user", content: "Hi" },
    { role: "assistant", content: [{ type: "text", text: "Hello" }] },
  ];
  const serialised = (name, content) => ({ lc: 1, type: "constructor", id: ["messages", name], kwargs: { content } });

  it.each([
    ["an array", JSON.stringify(turns, null, 2)],
    ["JSON Lines with blank lines", `\n${jsonLines(turns).replace("\n", "\n\n")}`],
    ["messages", messages],
    ["{ messages }", { model: "x", messages }],
    ["other names", { data: turns.map(({ speaker, text }) => ({ Author: { name: speaker }, Body: text })) }],
    [
      "ShareGPT",
      [
        {
          conversations: [
            { from: "human", value: "Hi" },
            { from: "gpt", value: "Hello" },
          ],
        },
      ],
    ],
    [
      "Gemini",
      {
        contents: [
          { role: "user", parts: [{ text: "Hi" }] },
          { role: "model", parts: [{ text: "Hello" }] },
        ],
      },
    ],
    [
      "stored LangChain messages",
      [
        { type: "human", data: { content: "Hi" } },
        { type: "ai", data: { content: "Hello", tool_calls: [] } },
      ],
    ],
    ["serialised LangChain messages", [serialised("HumanMessage", "Hi"), serialised("AIMessage", "Hello")]],
  ])("reads %s, whatever the file is called", async (_, content) => {
    expect((await read("chat.txt", content)).turns).toEqual(turns.map((turn) => ({ ...turn, id: expect.any(String) })));
  });

  it("skips prompts and tool calls, unless told to keep them", async () => {
    const file = [
      { role: "system", content: "Be brief" },
      { role: "assistant", content: null, tool_calls: [{}] },
      ...messages,
    ];
    expect((await read("a.json", file)).skips).toEqual(["system or tool message", "no text"]);
    expect((await read("a.json", file, { keepSystem: true })).turns[0].text).toBe("Be brief");
  });

  it("gives messages their conversation's id and time, wherever those stand", async () => {
    const { turns } = await read("a.jsonl", jsonLines([{ messages, id: "c1", created_at: AT }, { messages }]));
    expect(turns.map(({ session, at }) => [session, at])).toEqual([
      ...Array(2).fill(["c1", AT]),
      ...Array(2).fill(["conversation-2", undefined]),
    ]);
  });

  it("keeps unknown fields as metadata", async () => {
    const { turns } = await read("a.json", [{ text: "Hi", mood: "glad", data: [1], metadata: { app: "x" } }]);
    expect(turns[0].metadata).toEqual({ mood: "glad", data: [1], app: "x" });
  });

  it.each([
    ['{"text":"a"}\n{"text":"b"\n{"text":"c"}\n', /line 2: is not valid JSON: expected "," or "}"/],
    ['{"messages": [\n{"text":"a"},\n{"text": oops}\n]}', /line 3: is not valid JSON: expected a value before "oops/],
    ['[\n{"text":"a"},\n{"text":"b"}', /line 3: the JSON ends early/],
    ['[{},\n{"words":"b"}]', /line 2, item 2: has no text field among "words"/],
    ['{"messages":[{"text":"a"},{"text":"b","id":{}}]}', /line 1, "messages" item 2, "id": must be text/],
    ['{"text":"a","id":12345678901234567891}', /"id" is too large a number/],
    ["[1]", /"1" is not a turn/],
  ])("names the place of the fault in %j", (content, message) =>
    expect(read("a.json", content)).rejects.toThrow(message),
  );
});

describe("tables", () => {
  const rows = [
    ["Ana", 'One, "two"\nthree', AT],
    ["Tomas", "Four", AT],
  ];
  const cell = '"One, ""two""\nthree"';

  it.each([
    ["a.csv", `speaker,text,at\nAna,${cell},${AT}\nTomas,Four,${AT}\n`],
    [
      "a.csv",
      `sep=;\nNotes\nAna's "chat;;\n\n Sender Name ;MESSAGE;Created_At;\nAna;${cell};${AT};\n;;;\n\nTomas;Four;${AT};`,
    ],
    ["a.tsv", `Date\tTime\tWho\tMood\tBody\n25/03/2025\t6:00 PM\tAna\t\t${cell}\n25/03/2025\t18:00\tTomas\t\tFour\n`],
    ["a.txt", `from|content|timestamp\nAna|${cell}|1742925600\nfrom|content|timestamp\nTomas|Four|1742925600000\n`],
    ["a.csv", `"name", "role", "text", "time"\n"Ana", "Developer", ${cell}, ${AT}\nTomas , Teacher, Four , ${AT}\n`],
  ])("reads %s: %j", async (name, content) => expect((await read(name, content)).said).toEqual(rows));

  it("takes the file's own column names, and keeps other columns as metadata", async () => {
    const content = 'Wer;Nachricht;time;metadata\nAna;Ein 5" Nagel;00:14;"{""a"":1}"\n';
    await expect(read("a.csv", content)).rejects.toThrow(/among "Wer", "Nachricht".*--field text=NAME/);
    const { turns } = await read("a.csv", content, { fields: { text: "nachricht", speaker: "Wer", metadata: "time" } });
    expect(turns).toMatchObject([{ speaker: "Ana", text: 'Ein 5" Nagel', metadata: { time: "00:14", a: 1 } }]);
  });

  it.each([
    ['Title\nspeaker,text\nAna,"a\nb"\n\nAna,one, two\n', /line 6: has 3 cells, and the header 2/],
    ['speaker,text\nAna,fine\nAna,"open\nTomas,more\n', /line 3: a quote is opened/],
    ['speaker,text\nAna,"open\nTomas,lost\nAna,"quoted"\n', /line 2: a quote is opened/],
  ])("names the line of the fault in %j", (content, message) =>
    expect(read("a.csv", content)).rejects.toThrow(message),
  );
});

describe("plain text", () => {
  it("reads a transcript, whose turns run on to the next name", async () => {
    const text = `--- 25 March 2025 18:00 ---
Ana: Two things.
Here is the first: a cat.
https://example.com

**Dr Tomas de Sousa:** Good
[00:14] 田中：こんにちは
Ana:
Yes
`;
    expect((await read("a.txt", text)).said).toEqual([
      ["Ana", "Two things.\nHere is the first: a cat.\nhttps://example.com", AT],
      ["Dr Tomas de Sousa", "Good", AT],
      ["田中", "こんにちは", AT],
      ["Ana", "Yes", AT],
    ]);
  });

  it("reads a log with a time on each line", async () => {
    const expected = [["Ana", "Hi - there", AT]];
    expect((await read("a.log", "2025-03-25 18:00:00 Ana: Hi - there\n")).said).toEqual(expected);
    expect((await read("a.log", "[March 25, 2025 6:00 PM] Ana: Hi - there\n")).said).toEqual(expected);
  });

  it("reads a log with days alone, a title, and a pasted line of another kind", async () => {
    const text = "Our log\n[2025-03-25] Ana: See\n2025-01-01 10:00 Error: none\n[2025-03-25] Tomas: Seen\n";
    expect(await read("a.log", text)).toMatchObject({
      said: [
        ["Ana", "See\n2025-01-01 10:00 Error: none", "2025-03-25T00:00:00.000Z"],
        ["Tomas", "Seen", "2025-03-25T00:00:00.000Z"],
      ],
      skips: ["title or header"],
    });
  });

  it("sees names through colour codes and no-break spaces", async () => {
    const text = "\x1b[32mAna\u00a0Sousa\x1b[0m\u00a0:\u00a0Hi\n";
    expect((await read("a.txt", text)).said).toEqual([["Ana Sousa", "Hi", undefined]]);
  });

  it("cuts notes into paragraphs and items, under their dates", async () => {
    const text = `Undated thought

## 2025-03-25
We drove out to the shelter on Mill Road this morning and came back with
Miso, a grey tabby.
Reminder: she needs her jabs.
- Buy litter
- call the vet
`;
    const day = "2025-03-25T00:00:00.000Z";
    expect((await read("a.md", text)).turns.map(({ text, at }) => [text, at])).toEqual([
      ["Undated thought", undefined],
      ["We drove out to the shelter on Mill Road this morning and came back with\nMiso, a grey tabby.", day],
      ["Reminder: she needs her jabs.", day],
      ["Buy litter", day],
      ["call the vet", day],
    ]);
  });

  it("can be told the format", async () => {
    expect((await read("a.txt", "Milk: two pints\n", { format: "notes" })).turns[0].text).toBe("Milk: two pints");
  });
});
