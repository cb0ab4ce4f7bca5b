import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { STATUSES } from "../../core/record.js";
import { inMemory } from "./in-memory.js";

const START = Date.parse("2026-03-02T18:05Z");
const WEEK = 7 * 86_400_000;
beforeEach(() => void vi.useFakeTimers({ toFake: ["Date"], now: START }));
afterEach(() => vi.useRealTimers());

function open() {
  const warnings = [];
  return { warnings, memory: inMemory({ embeddings: false, onWarning: ({ code }) => warnings.push(code) }) };
}

/** One message for each word: the user's in lower case, the assistant's in capitals, and with an id after "#". */
const messages = (words: string) =>
  words.split(" ").map((word) => {
    const [content, id] = word.split("#");
    return { role: /[A-Z]/.test(content) ? "assistant" : "user", content, id };
  });

/** Calls are parted by commas. "+" lets a week pass, and "-word" forgets the turns with that text. */
async function play(script: string, options = {}) {
  const { memory, warnings } = open();
  for (const step of script.split(", ")) {
    vi.setSystemTime(Date.now() + (step === "+" ? WEEK : 1_000));
    if (step.startsWith("-")) {
      const ids = (await memory.scan()).filter(({ text }) => text === step.slice(1)).map(({ id }) => id);
      await memory.forget({ ids });
    } else if (step !== "+") {
      const ids = await memory.add(messages(step), options);
      const stored = await memory.scan();
      expect(await memory.add(messages(step), options), `retrying "${step}"`).toEqual(ids);
      expect(await memory.scan(), `retrying "${step}"`).toEqual(stored);
      expect(await memory.get(ids)).toHaveLength(ids.length);
    }
  }
  return { stored: (await memory.scan()).map(({ text }) => text).join(" "), warnings };
}

describe("turns with no id and no time", () => {
  test.each([
    ["a week later", "pill, +, pill", "pill pill"],
    ["after something else", "tea, coffee, tea", "tea coffee tea"],
    ["after a question", "yes, SURE, yes", "yes SURE yes"],
    ["with another reply", "yes BOOKED, yes CANCELLED", "yes BOOKED yes CANCELLED"],
    ["with the same reply", "tea OK, coffee OK, tea OK", "tea OK coffee OK tea OK"],
    ["with the same reply, a week later", "pill OK, +, pill OK", "pill OK pill OK"],
    ["behind a new question", "BOOK yes pill, +, CANCEL yes pill", "BOOK yes pill CANCEL yes pill"],
    ["at the end of a list that grew", "A yes, A yes B, A yes B yes", "A yes B yes"],
    ["at the end of a window", "A yes B no, B no C, no C yes", "A yes B no C yes"],
    ["on another branch", "hi HELLO BOOK yes, hi HELLO CANCEL yes", "hi HELLO BOOK yes CANCEL yes"],
    ["in a second chat that grows", "pill A, +, pill, pill B, pill B no C", "pill A pill B no C"],
    ["between replies that have ids", "yes A#1, yes B#2, yes A#1 yes B#2 yes", "yes A yes B yes"],
  ])("are stored when said again %s", async (_, script, stored) => {
    expect(await play(script)).toEqual({ stored, warnings: [] });
  });

  test.each([
    ["that grows", "a, +, a A, +, a A b, a A b B", "a A b B"],
    ["that is unchanged", "a A b, +, c, +, a A b", "a A b c"],
    ["that slides", "a A b B, b B c C, +, c C d D", "a A b B c C d D"],
    ["beside another chat", "a A, x X, a A b B, x X y Y, a A b B c", "a A x X b B y Y c"],
    ["whose last reply was made anew", "a A b B, a A b C", "a A b B C"],
    ["behind a summary", "a A b B c C, SUMMARY b B c C d, SUMMARY b B c C d D", "a A b B c C SUMMARY d D"],
    ["that has a line put in", "a A b, a A x b, c, a A x b", "a A b x c"],
    ["that has its middle cut out", "a A b B c C, a c C d", "a A b B c C d"],
  ])("are stored once from a list %s", async (_, script, stored) => {
    expect(await play(script)).toEqual({ stored, warnings: [] });
  });

  test("a long text is never said again word for word", async () => {
    const long = "x".repeat(400);
    expect((await play(`${long}, b, +, ${long}`)).stored).toBe(`${long} b`);
  });

  test("words that are said hundreds of times are all kept, and a list of them all adds none", async () => {
    const { memory } = open();
    const all = Array.from({ length: 150 }, (_, step) => messages(`Q${step} yes`));
    for (const exchange of all) await memory.add(exchange);
    const stored = await memory.scan();
    expect(stored).toHaveLength(300);
    expect(await memory.add(all.flat())).toEqual(stored.map(({ id }) => id));
    await memory.add([...all.slice(60, 63).flat()]);
    await memory.add([...all.slice(-2).flat(), ...messages("LAST yes")]);
    expect(await memory.scan()).toHaveLength(302);
  });

  test("a turn that is dated ahead does not make a retry look new", async () => {
    const { memory } = open();
    await memory.add({ text: "Dentist.", at: "2027-01-01" });
    expect(await memory.add("hello")).toEqual(await memory.add("hello"));
  });
});

describe("erased turns", () => {
  test.each([
    ["alone", "pin, -pin, +, pin", "", "pin"],
    ["in a list", "a A pin B, -pin, a A pin B c", "a A B c", "a A B pin c"],
    ["first in a list", "pin A b, -pin, pin A b B", "A b B", "A b pin B"],
    ["behind new words", "a pin B, -pin, SUMMARY pin", "a B SUMMARY", "a B SUMMARY pin"],
    ["with an id", "pin#1 A, -pin, pin#1 A b", "A b", "A pin b"],
  ])("%s are skipped if asked, and else return with a warning", async (_, script, skipped, returned) => {
    expect(await play(script, { skipErased: true })).toEqual({ stored: skipped, warnings: [] });
    expect(await play(script)).toEqual({ stored: returned, warnings: ["ERASED_TURNS"] });
  });

  test.each([
    ["another turn with its id", "pin#1, -pin, hello#1", "hello"],
    ["its words under another id", "pin#1, -pin, pin#2", "pin"],
    ["its words, said again in the same chat", "a pin A, -pin, a pin A pin", "a A pin"],
  ])("do not keep out %s", async (_, script, stored) => {
    expect(await play(script, { skipErased: true })).toEqual({ stored, warnings: [] });
  });

  test("leave nothing that a filter finds or forget counts", async () => {
    const { memory } = open();
    await memory.add({ id: "m1", text: "My PIN is 4711." });
    await memory.forget({ ids: "m1" });
    expect(await memory.scan({ status: STATUSES })).toEqual([]);
    expect(await memory.search("erased", { filter: { status: STATUSES } })).toEqual([]);
    expect(await memory.forget({ status: STATUSES })).toEqual([]);
    expect(await memory.add({ id: "m1", text: "My PIN is 4711." }, { skipErased: true })).toEqual([]);
  });
});

const yes = (createdAt?: string) => ({ role: "user", content: "yes", createdAt });

test("messages that were stored without their times keep their ids, and the same words later are new", async () => {
  const { memory } = open();
  const ids = await memory.add([yes(), yes()]);
  const stored = await memory.scan();

  const dated = [yes("2026-03-02T18:00Z"), yes("2026-03-02T18:04Z")];
  expect(await memory.add(dated)).toEqual(ids);
  expect(await memory.scan()).toEqual(stored);

  await memory.add([...dated, yes("2026-03-09T09:00Z")]);
  await memory.add(yes("2026-03-09T09:00Z"));
  await memory.add(yes("2026-03-10T09:00Z"));
  expect((await memory.scan()).map(({ at }) => at?.slice(8, 10))).toEqual(["02", "02", "09", "10"]);

  await memory.forget({ ids });
  expect(await memory.add([...dated, yes("2026-03-11T09:00Z")], { skipErased: true })).toHaveLength(1);
});

test("one bad turn refuses a long list too", async () => {
  const { memory } = open();
  const lines = Array.from({ length: 400 }, (_, line) => (line === 398 ? " " : `Line ${line}.`));
  await expect(memory.add(lines)).rejects.toThrow("turn 399");
  expect(await memory.scan()).toEqual([]);
});
