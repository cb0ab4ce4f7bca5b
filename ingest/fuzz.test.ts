import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, it } from "vitest";
import { RecollectError } from "../core/errors.js";
import { jsonLines, testFiles, zip } from "../test/support/files.js";
import { JsonCursor } from "./json/cursor.js";
import { leavesOf } from "./json/walk.js";

const { read } = testFiles();
/** FUZZ_RUNS=20000 searches longer, from a fresh seed. */
const runs = process.env.FUZZ_RUNS ? { numRuns: Number(process.env.FUZZ_RUNS) } : { seed: 8, numRuns: 150 };
const holds = (...args) => fc.assert(fc.asyncProperty(...args), runs);

async function* inPieces(text, size) {
  for (let start = 0; start < text.length; start += size) yield text.slice(start, start + size);
}

const size = fc.integer({ min: 1, max: 40 });
const awkward = fc.constantFrom(...'"\\{}[],:;|\t\n é猫😀-/.0a');
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.string({ unit: awkward, maxLength: 2 })), { maxLength: 3 });
const edited = (text, changes) =>
  changes.reduce((now, [where, cut, put]) => {
    const at = where % (now.length + 1);
    return now.slice(0, at) + put + now.slice(at + cut);
  }, text);

const words = fc.string({ unit: awkward, maxLength: 20 }).map((middle) => `a${middle}z`);
const turns = fc.array(
  fc.record({
    speaker: fc.constantFrom("Ana", "José María", "田中"),
    text: words,
    at: fc.integer({ min: 1e7, max: 3e7 }).map((minute) => new Date(minute * 60_000).toISOString()),
  }),
  { minLength: 1, maxLength: 5 },
);
const rowsOf = (given) => given.map(({ speaker, text, at }) => [speaker, text, at]);

const table = (given, delimiter = ",") =>
  [["speaker", "text", "at"], ...rowsOf(given)]
    .map((row) =>
      row.map((cell) => (/["\n,;|\t]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter),
    )
    .join("\n");
const whatsApp = (given) =>
  given
    .map(
      ({ speaker, text, at }) =>
        `${at.slice(0, 10).split("-").reverse().join("/")}, ${at.slice(11, 16)} - ${speaker}: ${text}\n`,
    )
    .join("");

const readsOrRefuses = (file, options) =>
  read("fuzzed", file, options).then(
    ({ turns }) => expect(turns.filter(({ id, text }) => !id || !text.trim())).toEqual([]),
    (error) => expect(error).toMatchObject({ name: "RecollectError", message: expect.stringContaining("fuzzed") }),
  );

it("agrees with JSON.parse on sound and broken JSON, however it is cut up", () =>
  holds(fc.json({ stringUnit: awkward }), edits, size, async (json, changes, size) => {
    const text = edited(json, changes);
    const cursor = new JsonCursor("a", inPieces(text, size));
    const found = await cursor.value().then(
      async (value) => ((await cursor.peek()) ? "broken" : { value }),
      (error) => (error instanceof RecollectError ? "broken" : error),
    );
    expect(found).toEqual(await (async () => ({ value: JSON.parse(text) }))().catch(() => "broken"));
  }));

it("finds the same messages in objects too large to read whole", () =>
  holds(fc.array(turns, { maxLength: 3 }), size, fc.nat(200), async (chats, size, whole) => {
    const text = JSON.stringify(
      { about: [1], chats: { list: chats.map((messages, id) => ({ id, messages })) } },
      null,
      1,
    );
    const found = [];
    for await (const { value, parent } of leavesOf({ name: "a", pieces: inPieces(text, size) }, () => false, {
      whole,
    })) {
      found.push([parent.id, value]);
    }
    expect(found).toEqual(chats.flatMap((messages, id) => messages.map((message) => [id, message])));
  }));

it("reads back any table, in any encoding and with any line ends", () =>
  holds(
    turns,
    fc.constantFrom(...",;|\t"),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom("utf8", "utf16le"),
    async (given, delimiter, end, encoding) => {
      const file = Buffer.from(`\uFEFF${table(given, delimiter).replaceAll("\n", end)}`, encoding);
      expect((await read("a.csv", file)).said).toEqual(rowsOf(given));
    },
  ));

it("reads back any WhatsApp chat", () =>
  holds(turns, async (given) => {
    const tidied = given.map((turn) => ({ ...turn, text: turn.text.replace(/[ \t]+\n/g, "\n") }));
    expect((await read("a.txt", whatsApp(given), { dateOrder: "dmy" })).said).toEqual(rowsOf(tidied));
  }));

/** Writers of the other formats: one record or block for each turn. */
const each =
  (write, top = "") =>
  (given) =>
    top + given.map((turn, id) => write({ ...turn, id: `m${id}` })).join("");
const inLines = (write, ...top) => each((turn) => jsonLines([write(turn)]), jsonLines(top));
const escaped = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const APPS = {
  "Claude Code": inLines(({ id, text, at }) => ({
    type: "user",
    uuid: id,
    sessionId: "s",
    timestamp: at,
    message: { role: "user", content: text },
  })),
  Codex: inLines(
    ({ text, at }) => ({ timestamp: at, type: "event_msg", payload: { type: "user_message", message: text } }),
    { type: "session_meta", payload: { id: "s" } },
  ),
  "Gemini CLI": inLines(({ id, text, at }) => ({ id, timestamp: at, type: "gemini", content: [{ text }] }), {
    sessionId: "s",
    projectHash: "p",
  }),
  "Gemini Takeout": inLines(({ id, text, at }) => ({
    header: "Gemini Apps",
    title: `Created Gemini Canvas ${id}`,
    time: at,
    safeHtmlItem: [{ html: escaped(text) }],
  })),
  Copilot: inLines(({ id, text, at }) => ({
    responderUsername: "c",
    requests: [{ requestId: id, timestamp: at, message: { text }, response: [] }],
  })),
  Claude: inLines(({ id, text, at }) => ({
    uuid: id,
    chat_messages: [
      { uuid: id, sender: "human", created_at: at, attachments: [{ file_name: "", extracted_content: text }] },
    ],
  })),
  Slack: inLines(({ id, text, at }) => ({
    type: "message",
    ts: `${Date.parse(at) / 1000}.0000${id.slice(1)}`,
    attachments: [{ text }],
  })),
  Messenger: inLines(({ speaker, text, at }) => ({
    sender_name: speaker,
    timestamp_ms: Date.parse(at),
    content: Buffer.from(text).toString("latin1"),
  })),
  Discord: inLines(({ id, speaker, text, at }) => ({
    id,
    type: "Default",
    timestamp: at,
    content: text,
    author: { name: speaker },
    embeds: [],
  })),
  "Discord's text": each(
    ({ speaker, text, at }) => `\n[${at}] ${speaker}\n${text}\n`,
    `${"=".repeat(62)}\nGuild: g\nChannel: c\n`,
  ),
  iMessage: each(
    ({ text, at }) =>
      `${DateTime.fromISO(at, { zone: "UTC", locale: "en" }).toFormat("MMM dd, yyyy  h:mm:ss a")}\nMe\n${text}\n\n`,
  ),
  headings: each(({ text, at }) => `## Assistant (${at})\n${text}\n`, "---\ntitle: Chat\n---\n## User\n"),
};
const squeezed = (rows) => rows.map(([, text, at]) => [text.replace(/\s+/g, " "), at]).sort();

it("reads back any chat of any app", () =>
  holds(turns, fc.constantFrom(...Object.keys(APPS)), async (given, app) => {
    expect(squeezed((await read("chat", APPS[app](given))).said)).toEqual(squeezed(rowsOf(given)));
  }));

it("gives turns or a clear error when an app's record has a field of the wrong type", () =>
  holds(
    turns,
    fc.constantFrom(...Object.keys(APPS).slice(0, 9)),
    fc.nat(),
    fc.jsonValue({ maxDepth: 2 }),
    async (given, app, where, odd) => {
      const records = APPS[app](given)
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      const fieldsOf = (value) =>
        value && typeof value === "object"
          ? Object.keys(value).flatMap((key) => [[value, key], ...fieldsOf(value[key])])
          : [];
      const fields = fieldsOf(records);
      const [holder, key] = fields[where % fields.length];
      holder[key] = odd;
      await readsOrRefuses(jsonLines(records));
    },
  ));

it("loses no word of a transcript or of notes", () =>
  holds(
    fc.array(fc.constantFrom("\nAna: ", "cat", "Dog", ". ", " ", "\n", "\n\n", "- ", "## ", "**")),
    async (parts) => {
      const text = parts.join("");
      const { said } = await read("a.txt", text);
      expect(
        said
          .flat()
          .join(" ")
          .match(/cat|Dog/g),
      ).toEqual(text.match(/cat|Dog/g));
    },
  ));

it("gives turns or an error that names the file, for any damaged file", () => {
  const writers = [
    jsonLines,
    table,
    whatsApp,
    ...Object.values(APPS),
    each(({ speaker, text }) => `00:01.000 --> 00:02.000\n<v ${speaker}>${text}\n\n`, "WEBVTT\n\n"),
    each(({ speaker, text }) => `**${speaker}** (5:46 PM): ${text}\n`),
    (given) =>
      JSON.stringify({
        id: 1,
        messages: given.map(({ text, at }, id) => ({ id, type: "message", date: at, from_id: 1, text })),
      }),
    (given) =>
      JSON.stringify(
        given.map(({ text }) => ({
          mapping: { a: { message: { author: { role: "user" }, content: { parts: [text] } } } },
        })),
      ),
    (given) => zip({ "a.csv": table(given) }).toString("latin1"),
  ];
  return holds(
    turns,
    fc.constantFrom(...writers),
    edits,
    fc.boolean(),
    fc.boolean(),
    async (given, writer, changes, asBytes, skipBadLines) => {
      const file = Buffer.from(edited(writer(given), changes), asBytes ? "latin1" : "utf8");
      await readsOrRefuses(file, { skipBadLines });
    },
  );
});
