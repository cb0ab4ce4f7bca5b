import { describe, expect, it } from "vitest";
import { jsonLines, testFiles, zip } from "../test/support/files.js";

const { read } = testFiles();
const texts = ({ turns }) => turns.map(({ text }) => text);

describe("records without text", () => {
  it("are skipped and counted", async () => {
    const odd = [
      { from: "Ana", at: "never", reply_to: [{ from: "Tomas", text: "Quoted" }] },
      { text: {}, at: "never" },
      7,
    ];
    const found = await read("a.json", [odd[0], { text: "a" }, ...odd.slice(1), { text: "b" }]);
    expect([texts(found), found.skips, found.warnings]).toEqual([["a", "b"], Array(3).fill("no text"), []]);
  });

  it("give a warning when they are most of a file, or all of one in a zip", async () => {
    expect((await read("a.json", [{ text: "a" }, { words: "b" }, { words: "c" }])).warnings).toEqual([
      "RECORDS_SKIPPED",
    ]);
    const found = await read("a.zip", zip({ "a.json": ["a"], "settings.json": { theme: "dark" } }));
    expect([texts(found), found.warnings]).toEqual([["a"], ["RECORDS_SKIPPED"]]);
  });
});

it("finds messages under any name, and no settings", async () => {
  const chunks = [
    { role: "user", text: "a" },
    { role: "model", text: "Hm", isThought: true },
    { reply: { sender: "Ana", message: "b" } },
  ];
  expect(texts(await read("a.json", { headers: [{ name: "accept", value: "all" }], prompt: { chunks } }))).toEqual([
    "a",
    "b",
  ]);
});

describe("a bad line", () => {
  const [a, b] = ['{"text":"a"}', '{"text":"b"}'];

  it.each([
    ["a.jsonl", `${a}\n${b}\n{"text":"cut o`],
    ["a.jsonl", `${a}\n{"text":"cut o\n${b}\n`],
    ["a.jsonl", `${a}\n{"text":["cut",\n${b}\n`],
    ["a.jsonl", `xt":"cut"}\n${a}\n${b}\n`],
    ["a.jsonl", Buffer.from(`${a}\n${b}\n{"text":"é猫`).subarray(0, -1)],
    ["a.json", `[\n${a},\n${b},\n{"te`],
    ["a.json", `{"messages":[${a},${b}`],
    ["a.csv", 'id,text\n1,a\n2,b\n3,"cut o'],
    ["a.csv", "id,text\n1,a\n3,one, two\n2,b\n"],
  ])("refuses %s of %j, and names the flag that skips it", async (name, content) => {
    await expect(read(name, content)).rejects.toThrow(/line \d.*--skip-bad-lines/);
    const found = await read(name, content, { skipBadLines: true });
    expect([texts(found), found.skips]).toEqual([["a", "b"], ["bad line"]]);
  });

  it("may be one with an impossible date", async () => {
    const log = "25/03/2025, 09:05 - Ana: a\n32/03/2025, 09:06 - Ana: b\n";
    expect(await read("a.txt", log, { skipBadLines: true })).toMatchObject({
      turns: [{ text: "a" }],
      skips: ["bad line"],
    });
  });

  it.each([
    ["a.json", `[\n${a},\n{"text": oops},\n${b}\n]`],
    ["a.csv", 'id,text\n1,"open\n2,b\n3,c\n'],
    ["a.csv", "at,text\n03/04/2025,a\n"],
  ])("is not skipped in %s of %j, where more would be lost", (name, content) =>
    expect(read(name, content, { skipBadLines: true })).rejects.toThrow(name),
  );
});

describe("dates", () => {
  const dated = (times, options) => read("a.jsonl", jsonLines(times.map((at) => ({ text: "Hi", at }))), options);

  it.each(["2299-01-01", "1970-01-01T00:00:00Z", 764618400])("%j is implausible, which is said once", async (at) => {
    expect((await dated([at, at])).warnings).toEqual(["IMPLAUSIBLE_DATE"]);
  });

  it.each([
    ["apple", "2025-03-25T18:00:00.000Z"],
    ["unix", "1994-03-25T18:00:00.000Z"],
  ])("counts from the %s epoch when told to", async (epoch, at) => {
    expect(await dated([764618400], { epoch })).toMatchObject({ turns: [{ at }], warnings: [] });
  });

  it("takes a short year to be first when the last number counts the days", async () => {
    const { turns, warnings } = await dated(["25/3/14", "25/3/15", "25/3/17"]);
    expect([turns[0].at, warnings]).toEqual(["2025-03-14T00:00:00.000Z", ["DATE_ORDER_GUESSED"]]);
    expect(await dated(["14/3/25", "15/3/25", "17/3/25"])).toMatchObject({
      said: turns.map(({ at }) => [undefined, "Hi", at]),
      warnings: [],
    });
  });
});
