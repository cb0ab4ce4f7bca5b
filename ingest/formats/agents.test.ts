import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { jsonLines, testFiles } from "../../test/support/files.js";

const { root, read, readPath, write } = testFiles();
const at = (minute) => new Date(Date.UTC(2025, 2, 2, 18, minute)).toISOString();
const spoken = ({ turns }) => turns.map(({ speaker, text }) => `${speaker}: ${text}`);
const text = (text, type = "text") => ({ type, text });

const claudeLine = (uuid, type, content, more = {}, message = {}) => ({
  type,
  uuid,
  parentUuid: `before-${uuid}`,
  sessionId: "s1",
  timestamp: at(0),
  message: { role: type, content, ...message },
  ...more,
});
const claude = [
  { type: "file-history-snapshot", messageId: "a", snapshot: {} },
  { type: "queue-operation", operation: "enqueue", content: "Add a retry", sessionId: "s1" },
  claudeLine("meta", "user", "Review the project", { isMeta: true }),
  claudeLine("model", "user", "<command-name>/model</command-name>\n  <command-args>opus</command-args>"),
  claudeLine("a", "user", [
    text("<ide_opened_file>queue.ts</ide_opened_file>"),
    text("Add a retry\n<system-reminder>\nTodo\n</system-reminder>"),
  ]),
  claudeLine("b", "assistant", [{ type: "thinking", thinking: "Hm" }], {}, { id: "msg_1" }),
  claudeLine("c", "assistant", [text("Reading it.")], {}, { id: "msg_1" }),
  claudeLine("d", "assistant", [{ type: "tool_use", name: "Read", input: {} }], {}, { id: "msg_1" }),
  claudeLine("e", "user", [{ type: "tool_result", content: [text("export const queue")] }]),
  claudeLine("f", "user", "Search the code", { isSidechain: true }),
  { type: "system", subtype: "local_command", content: "Hook ran", uuid: "g", sessionId: "s1" },
  { type: "progress", data: { message: claudeLine("h", "assistant", "Searching") }, sessionId: "s1" },
  {
    type: "attachment",
    uuid: "i",
    sessionId: "s1",
    timestamp: at(1),
    attachment: { type: "queued_command", prompt: "Three at most" },
  },
  claudeLine("j", "assistant", [text("It tries three times.")], {}, { id: "msg_1" }),
  claudeLine("k", "user", [text("[Request interrupted by user]")]),
  claudeLine("l", "assistant", [text("API Error: 529")], {}, { model: "<synthetic>" }),
  claudeLine("m", "user", "Summary of earlier work", { isCompactSummary: true }),
  claudeLine("n", "user", "<command-name>/plan</command-name>\n<command-args>move it to Redis</command-args>"),
  claudeLine("o", "user", "What is <system-reminder>this</system-reminder> tag?"),
];

const envelope = (type) => (minute, payload) => ({ timestamp: at(minute), type, payload });
const [item, event] = [envelope("response_item"), envelope("event_msg")];
const message = (role, ...texts) => ({ type: "message", role, content: texts.map((one) => text(one, "input_text")) });
const fromEditor = "# Context from my IDE setup:\n\n## Open tabs:\n- a.ts\n\n## My request for Codex:\nAdd a retry\n";
const codex = [
  envelope("session_meta")(0, { id: "r1", cwd: "/srv/app" }),
  item(0, message("developer", "Be careful")),
  item(
    0,
    message("user", "# AGENTS.md instructions for /srv/app\n\nUse tabs", "<some_new_context>x</some_new_context>"),
  ),
  item(1, message("user", "<image name=[Image #1]>", "</image>", fromEditor)),
  event(1, { type: "user_message", message: fromEditor }),
  event(1, { type: "agent_reasoning", text: "Hm" }),
  item(1, { type: "function_call_output", output: "a.ts" }),
  event(2, { type: "agent_message", message: "Done." }),
  item(2, message("assistant", "Done.")),
  event(2, { type: "token_count", info: null }),
  ...[3, 4].flatMap((minute) => [
    item(minute, message("user", "Again")),
    event(minute, { type: "item_completed", item: { type: "UserMessage", content: [text("Again")] } }),
  ]),
  envelope("compacted")(5, { message: "A summary" }),
];

const geminiLine = (id, type, content, more = {}) => ({ id, timestamp: at(0), type, content, ...more });
const geminiHeader = { sessionId: "g1", projectHash: "abc", startTime: at(0) };
const geminiMessages = [
  geminiLine("0", "user", [{ text: "<session_context>\nLinux\n</session_context>" }]),
  geminiLine("1", "user", "/model"),
  geminiLine("2", "user", [
    { text: "Fix @a.ts" },
    { text: "\n--- Content from referenced files ---" },
    { text: "let a" },
  ]),
  geminiLine("3", "info", "Update available"),
  geminiLine("4", "gemini", "Fixed.", { thoughts: [{ subject: "Hm" }] }),
  geminiLine("5", "user", [{ functionResponse: { name: "edit" } }]),
];
const gemini = [
  geminiHeader,
  ...geminiMessages,
  geminiLine("4", "gemini", "Fixed.", { toolCalls: [{ name: "edit" }] }),
  { $set: { messages: [geminiLine("6", "user", "<state_snapshot>All of it</state_snapshot>"), geminiMessages[4]] } },
  geminiLine("7", "user", [{ text: "A long template" }], { displayContent: [{ text: "Thanks" }] }),
];

describe("Claude Code", () => {
  it("keeps what was typed and answered, and counts the rest", async () => {
    const found = await read("a.jsonl", jsonLines(claude));
    expect(spoken(found)).toEqual([
      "user: Add a retry",
      "assistant: Reading it.",
      "user: Three at most",
      "assistant: It tries three times.",
      "user: /plan move it to Redis",
      "user: What is <system-reminder>this</system-reminder> tag?",
    ]);
    expect([found.skips.length, found.warnings]).toEqual([claude.length - 6, []]);
    expect(found.turns.slice(0, 2)).toMatchObject([{ id: "a", session: "s1", at: at(0) }, { id: "msg_1" }]);
  });

  it("stores once the history that a resumed session copies", async () => {
    write("resumed/a.jsonl", jsonLines(claude));
    write(
      "resumed/b.jsonl",
      jsonLines([...claude, claudeLine("z", "user", "More")].map((line) => ({ ...line, sessionId: "s2" }))),
    );
    expect(spoken(await readPath(join(root, "resumed"))).slice(6)).toEqual(["user: More"]);
  });

  it("leaves out a prompt that was edited, with its reply", async () => {
    const prompt = (uuid, words) => claudeLine(uuid, "user", words, { parentUuid: "p" });
    const lines = [prompt("a", "Port 8000"), claudeLine("b", "assistant", "Set."), prompt("c", "Port 8080")];
    expect(spoken(await read("a.jsonl", jsonLines(lines)))).toEqual(["user: Port 8080"]);
  });
});

describe("Codex", () => {
  const said = ["user: Add a retry", "assistant: Done.", "user: Again", "user: Again"];

  it("keeps each message once, though it is logged twice", async () => {
    const found = await read("a.jsonl", jsonLines(codex));
    expect(spoken(found)).toEqual(said);
    expect(found.turns[0]).toMatchObject({ at: at(1), session: "r1", metadata: { cwd: "/srv/app" } });
  });

  it("leaves out what was rolled back, and a subagent's session", async () => {
    const back = event(6, { type: "thread_rolled_back", num_turns: 2 });
    expect(spoken(await read("a.jsonl", jsonLines([...codex, back])))).toEqual(said.slice(0, 2));
    const header = envelope("session_meta")(0, { id: "r2", source: { subagent: "review" } });
    expect(spoken(await read("a.jsonl", jsonLines([header, ...codex])))).toEqual([]);
  });

  it("reads an early log, which has no envelopes", async () => {
    const lines = [
      { id: "r0", timestamp: at(0), instructions: null },
      { record_type: "state" },
      message("user", "<environment_context>\n</environment_context>"),
      message("user", "Hello"),
    ];
    expect((await read("a.jsonl", jsonLines(lines))).said).toEqual([["user", "Hello", at(0)]]);
  });
});

describe("Gemini CLI", () => {
  const said = ["user: Fix @a.ts", "assistant: Fixed."];

  it("reads a session in either form, with the same ids", async () => {
    const [whole, lines] = [
      await read("a.json", { ...geminiHeader, messages: geminiMessages }),
      await read("a.jsonl", jsonLines(gemini)),
    ];
    expect([spoken(whole), spoken(lines)]).toEqual([said, [...said, "user: Thanks"]]);
    expect(lines.turns.slice(0, 2)).toEqual(whole.turns);
  });

  it("leaves out what was rewound", async () => {
    expect(spoken(await read("a.jsonl", jsonLines([...gemini, { $rewindTo: "7" }])))).toEqual(said);
  });

  it("leaves out the exchange that opens a saved chat", async () => {
    const parts = ["This is the Gemini CLI. We are setting up the context.", "Got it. Thanks for the context!", "Hi"];
    const saved = parts.map((text, index) => ({ role: index % 2 ? "model" : "user", parts: [{ text }] }));
    expect(spoken(await read("checkpoint.json", saved))).toEqual(["user: Hi"]);
  });
});

it.each(Object.entries({ claude, codex, gemini }))("a %s log keeps its turns as it grows", async (_, lines) => {
  const { turns } = await read("a.jsonl", jsonLines(lines));
  for (let length = 1; length < lines.length; length++) {
    const earlier = (await read("a.jsonl", jsonLines(lines.slice(0, length)))).turns;
    expect(turns.slice(0, earlier.length)).toEqual(earlier);
  }
});

it.each([
  [
    ".claude",
    "projects/-srv-app/s1.jsonl",
    claude,
    ["todos/s1.json", "projects/-srv-app/memory/notes.md", "history.jsonl"],
  ],
  [".codex", "sessions/2025/03/02/rollout-r1.jsonl", codex, ["auth.json", "history.jsonl", "log/codex-tui.log"]],
  [".gemini", "tmp/abc/chats/session-2025-03-02T18-00-g1.jsonl", gemini, ["settings.json", "tmp/abc/logs.json"]],
])("of a %s folder, only the sessions are read", async (folder, log, lines, others) => {
  const { turns } = await readPath(write(`${folder}/${log}`, jsonLines(lines)));
  for (const other of others) write(`${folder}/${other}`, [{ content: "Not said" }]);
  expect((await readPath(join(root, folder))).turns).toEqual(turns);
});

it("reads Copilot's replies without their tool calls", async () => {
  const response = [
    { kind: "thinking", value: "Hm" },
    { value: "It is in " },
    { kind: "inlineReference", inlineReference: { path: "/srv/queue.ts" } },
    { value: "." },
  ];
  const requests = [{ requestId: "r", message: { text: "Where?", parts: [] }, response, timestamp: Date.parse(at(0)) }];
  expect((await read("chat.json", { responderUsername: "GitHub Copilot", requests })).said).toEqual([
    ["user", "Where?", at(0)],
    ["assistant", "It is in queue.ts.", at(0)],
  ]);
});
