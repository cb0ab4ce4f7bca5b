import { describe, expect, it } from "vitest";
import { testFiles } from "../../test/support/files.js";

const { read } = testFiles();
const DAY = "2025-03-25T00:00:00.000Z";
const SIX = "2025-03-25T18:00:00.000Z";
const SPEECHES = [
  ["Ana Sousa", "The ferry is at nine."],
  ["Tomas", "I will bring the tent."],
  ["Ana Sousa", "Good."],
];
const styled = (style) =>
  SPEECHES.map(([name, text]) => `${style.replace("NAME", name).replace("TEXT", text)}\n`).join("");

describe("transcripts", () => {
  it.each([
    ["**NAME** (6:00 PM): TEXT", SIX],
    ["[6:00 pm] NAME: TEXT", SIX],
    ["6:00 PM - NAME: TEXT", SIX],
    ["NAME (2025-03-25 18:00): TEXT", SIX],
    ["- **NAME** [00:14]: TEXT", DAY],
    ["**NAME:** (00:14) TEXT", DAY],
    ["[25/03, 18:00] NAME: TEXT", DAY],
    ["Mar 25, 18:00 - NAME: TEXT", DAY],
    ["18:00:05 From NAME to Everyone:\n\tTEXT", DAY],
    ["18:00:05\t From  NAME : TEXT", DAY],
    ["00:00:05\tNAME:\tTEXT", DAY],
    ["NAME  0:14\nTEXT\n", DAY],
    ["NAME — Today at 6:00 PM\nTEXT", DAY],
    ["NAME, [25.03.2025 18:00]\nTEXT\n", SIX],
    ["[6:00 PM] NAME\nTEXT", SIX],
    ["### NAME (6:00 PM)\nTEXT\n", SIX],
    ["[NAME]: TEXT", DAY],
    ["> **NAME**: TEXT", DAY],
    ["NAME (guest): TEXT", DAY],
  ])("reads %j", async (style, at) => {
    const { said } = await read("a.md", `## 2025-03-25\n\n${styled(style)}`);
    expect(said.map(([speaker, text, at]) => [speaker, text.replace("(00:14) ", ""), at])).toEqual(
      SPEECHES.map((speech) => [...speech, at]),
    );
  });

  it.each([
    ["WEBVTT\n\n", "7\n00:01.000 --> 00:02.000\n<v NAME>TEXT</v>\n"],
    ["", "7\n00:00:01,000 --> 00:00:02,000\nNAME: TEXT\n"],
  ])("reads subtitles, and joins a speaker's cues", async (top, style) => {
    const { said } = await read(
      "a.txt",
      `${top}${styled(style)}${style.replace("NAME", "Ana Sousa").replace("TEXT", "Bye.")}`,
    );
    expect(said.map((turn) => turn.slice(0, 2))).toEqual([...SPEECHES.slice(0, 2), ["Ana Sousa", "Good. Bye."]]);
  });

  it("leaves an agenda as notes", async () => {
    const agenda = ["Standup", "Review", "Lunch", "Demo"].map((item, hour) => `1${hour}:00 - ${item}: room 2\n`);
    expect((await read("a.txt", agenda.join(""))).turns.filter(({ speaker }) => speaker)).toEqual([]);
  });

  it("leaves a list inside a speech alone", async () => {
    const list = "Ideas\n- **Tent** (09:00): pitch\n> Stove: light";
    expect((await read("a.txt", `Ana: Well?\nTomas: ${list}\nAna: Good\n`)).turns[1].text).toBe(list);
  });
});

describe("headings that name speakers", () => {
  const reply = "Two ways.\n\n## Gemini\n\nNote: beans like sun.";

  it.each([
    ["#### You:", "#### ChatGPT:"],
    ["## 👤 User", "## 🤖 Assistant"],
    ["## Prompt:", "## Response:"],
    ["**Human**", "**Claude**"],
    ["---\n\n_**User**_", "---\n\n_**Agent (model gpt-5)**_\n<think>Hm</think>"],
  ])("reads %j and %j", async (user, assistant) => {
    const { said } = await read(
      "a.md",
      `# Garden\n\n**Created:** 3/25/2025 18:00  \n\n${user}\nWhat to plant?\n\n${assistant}\n${reply}\n`,
    );
    expect(said).toEqual([
      ["user", "What to plant?", SIX],
      ["assistant", reply, SIX],
    ]);
  });

  it("takes a time from a heading or the line under it, and keeps a note above the chat", async () => {
    const text = "For the shed.\n\n_**User (2025-03-25 18:00Z)**_\nHi\n\n_**Agent**_\n3/26/2025, 6:00:00 PM\n\nHello\n";
    expect((await read("a.md", text)).said).toEqual([
      [undefined, "For the shed.", undefined],
      ["user", "Hi", SIX],
      ["assistant", "Hello", "2025-03-26T18:00:00.000Z"],
    ]);
  });

  it("knows a user who goes by name", async () => {
    const { turns } = await read("a.md", "## Ana\nHi\n## Claude\nHello\n".repeat(2));
    expect(turns.map(({ speaker }) => speaker)).toEqual(["Ana", "assistant", "Ana", "assistant"]);
  });
});

describe("front matter", () => {
  it.each([
    "---\ntitle: Boat\nupdated: 2025-06-01\ncreated: '2025-03-25T18:00:00Z'\ntags:\n  - boat\n---",
    "---\ndate created: Tuesday, March 25th 2025, 6:00:00 pm\n---",
    '+++\ntitle = "Boat"\ndate = 2025-03-25T18:00:00Z\n+++',
  ])("%j dates what follows, and is no turn", async (top) => {
    expect((await read("a.md", `${top}\nI bought oars.\n`)).said).toEqual([[undefined, "I bought oars.", SIX]]);
    expect((await read("a.md", `${top}\nAna: Hi\n`)).said).toEqual([["Ana", "Hi", SIX]]);
  });

  it("is not taken for speeches between two rules", async () => {
    expect((await read("a.md", "---\nAna: Hi\nTomas: Hello\n---\nAna: Bye\n")).turns).toHaveLength(3);
  });
});

describe("tables saved as text", () => {
  it.each([
    "When\tWho\tText\n2025-03-25 18:00\tAna\tSee: this\n2025-03-25 18:00\tAna\tSee: this\n",
    "| When | Who | Text |\n|---|:--|---|\n| 2025-03-25 18:00 | Ana | See: this |\n",
  ])("reads %j", async (text) => expect((await read("a.txt", text)).said[0]).toEqual(["Ana", "See: this", SIX]));
});

describe("a file that is read as notes", () => {
  it.each([
    "NAME\nTEXT\n",
    "- **NAME:** TEXT",
    "[NAME] TEXT",
    "NAME - TEXT",
    "NAME> TEXT",
    "### NAME\nTEXT",
    "NAME\tTEXT",
    "NAME;TEXT;1",
  ])("is said to look like a chat or a table if it is %j", async (style) => {
    expect((await read("a.txt", styled(style))).warnings).toEqual(["READ_AS_NOTES"]);
    expect((await read("a.txt", styled(style), { format: "notes" })).warnings).toEqual([]);
  });

  it.each([
    "# Boat\n\nI bought oars, rope and tar.\n\nThe mooring costs 300, paid yearly.\n",
    "- Milk: two pints\n- Eggs: six\n- [ ] Call the vet\n- [ ] Buy litter\n",
  ])("gets no warning if it is %j", async (text) => {
    const { turns, warnings } = await read("a.md", text);
    expect([turns.some(({ speaker }) => speaker), warnings]).toEqual([false, []]);
  });
});
