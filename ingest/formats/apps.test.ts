import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { testFiles, zip } from "../../test/support/files.js";

const { root, read, readPath, write } = testFiles();
const SIX = Date.parse("2025-03-02T18:00:00Z") / 1000;
const at = (minute) => new Date((SIX + 60 * minute) * 1000).toISOString();

describe("ChatGPT", () => {
  const node = (parent, role, parts, more = {}) => ({
    parent,
    message: { author: { role }, create_time: null, content: { content_type: "text", parts }, ...more },
  });
  const conversation = {
    title: "Cat names",
    conversation_id: "c1",
    create_time: SIX,
    current_node: "reply",
    mapping: {
      reply: node("result", "assistant", ["Miso suits her.\uE200cite\uE202turn0search1\uE201"], { recipient: "all" }),
      root: { parent: null, message: null },
      context: node("root", "user", ["Be brief"], { metadata: { is_visually_hidden_from_conversation: true } }),
      typo: node("context", "user", ["Name my car"], { create_time: SIX + 30 }),
      ask: node("context", "user", [{ content_type: "image_asset_pointer" }, "Name my cat"], { create_time: SIX + 60 }),
      think: node("ask", "assistant", [], { content: { content_type: "thoughts", thoughts: [] } }),
      call: node("think", "assistant", ["search(cats)"], { recipient: "web" }),
      result: node("call", "tool", ["Ten cat names"]),
    },
  };
  const thread = [
    ["user", "Name my cat", at(1)],
    ["assistant", "Miso suits her.", at(1)],
  ];

  it("follows the live thread, and accounts for every other message", async () => {
    const { said, turns, skips } = await read("gpt.json", [conversation]);
    expect(said).toEqual(thread);
    expect(turns[0]).toMatchObject({ session: "c1", metadata: { title: "Cat names" } });
    expect(skips.sort()).toEqual([
      "edited or regenerated",
      ...Array(2).fill("hidden message or reasoning"),
      ...Array(2).fill("system or tool message"),
    ]);
  });

  it("writes out the names that the app draws as links", async () => {
    const marked = 'See \uE200entity\uE202["city","Porto",0]\uE201 at \uE200url\uE202its site\uE202turn0search0\uE201.';
    const mapping = { reply: node(null, "assistant", [`${marked}\uE200image_group\uE202{"query":[]}\uE201`]) };
    expect((await read("marks.json", [{ ...conversation, mapping }])).turns[0].text).toBe("See Porto at its site.");
  });

  it("keeps a canvas and a research report, without citation marks", async () => {
    const call = (parent, recipient, body) => node(parent, "assistant", [JSON.stringify(body)], { recipient });
    const state = JSON.stringify({ report_message: { content: { parts: ["Cats sleep【3†L1-L4】 a lot【重要】."] } } });
    const mapping = {
      create: call(null, "canmore.create_textdoc", { name: "List", content: "Buy litter" }),
      update: call("create", "canmore.update_textdoc", { updates: [{ pattern: ".*", replacement: "Buy food" }] }),
      widget: node("update", "tool", [""], { metadata: { chatgpt_sdk: { widget_state: state } } }),
      odd: { parent: "widget", message: { content: "?" } },
      reply: node("odd", "tool", [`The latest state of the widget is: ${state}`]),
    };
    const { said } = await read("canvas.json", [{ ...conversation, mapping }]);
    expect(said).toEqual(
      ["Buy litter", "Buy food", "Cats sleep a lot【重要】."].map((text) => ["assistant", text, at(0)]),
    );
  });

  it("reads a zip of shards in order, and leaves the account's files", async () => {
    const shard = (id) => [{ ...conversation, conversation_id: id }];
    const files = { "conversations-10.json": shard("late"), "conversations-2.json": shard("early") };
    const { turns, skips } = await read(
      "gpt.zip",
      zip({ ...files, "user.json": { email: "a@example.com" }, "chat.html": "<p>" }),
    );
    expect(turns.map(({ session }) => session)).toEqual(["early", "early", "late", "late"]);
    expect(new Set(turns.map(({ id }) => id)).size).toBe(4);
    expect(skips.filter((reason) => reason === "file that holds no chat")).toHaveLength(2);
  });

  it("reads speech, ends at the newest leaf when none is current, and survives a loop", async () => {
    const speech = [{ content_type: "audio_transcription", text: "Spoken" }];
    const mapping = {
      a: node("b", "user", speech),
      b: node("a", "user", ["Start"]),
      new: node("a", "assistant", ["New"], { create_time: SIX + 9 }),
      old: node("a", "assistant", ["Old"], { create_time: SIX + 5 }),
    };
    const { turns } = await read("loop.json", [{ ...conversation, current_node: null, mapping }]);
    expect(turns.map(({ text }) => text)).toEqual(["Start", "Spoken", "New"]);
  });
});

it("reads Claude's replies without their thinking and tools", async () => {
  const content = [
    { type: "thinking", thinking: "Hmm" },
    { type: "tool_use", name: "search", input: {} },
    { type: "text", text: "About 80 degrees." },
  ];
  const chat_messages = [
    { uuid: "1", sender: "human", text: "How hot for tea?", content: [], created_at: null, attachments: [{}] },
    {
      uuid: "2",
      sender: "assistant",
      text: "Hmm About 80 degrees.",
      content,
      files: [{ file_name: "pot.png" }],
      created_at: "2025-03-02T18:01:00.000000Z",
    },
  ];
  const files = {
    "conversations.json": [{ uuid: "u", name: "Tea", created_at: at(0), chat_messages }],
    "users.json": [{ uuid: "x" }],
  };
  const { said, skips } = await read("claude.zip", zip(files));
  expect(said).toEqual([
    ["user", "How hot for tea?", at(0)],
    ["assistant", "About 80 degrees.", at(1)],
  ]);
  expect(skips).toEqual(["file that holds no chat", "attachment", "attachment"]);
});

describe("Claude's branches and pastes", () => {
  const message = (uuid, parent, more) => ({ uuid, parent_message_uuid: parent, sender: "human", text: uuid, ...more });
  const root = "00000000-0000-4000-8000-000000000000";
  const texts = async (chat_messages, more) =>
    (await read("a.json", [{ uuid: "c", chat_messages, ...more }])).turns.map(({ text }) => text);
  const edited = [message("a", root), message("old", "a"), message("new", "a")];

  it("follows the newest branch, or the one that the export names", async () => {
    expect(await texts(edited)).toEqual(["a", "new"]);
    expect(await texts(edited, { current_leaf_message_uuid: "old" })).toEqual(["a", "old"]);
  });

  it("loses nothing to a parent that is missing", async () => {
    expect(await texts([message("a", root), message("b", "a"), message("c", "gone")])).toEqual(["a", "b", "c"]);
  });

  it("keeps what was pasted, and not what was uploaded", async () => {
    const attachments = ["", "paste-2.txt", "lease.pdf"].map((file_name) => ({
      file_name,
      extracted_content: `In ${file_name}.`,
    }));
    expect(await texts([message("a", root, { attachments })])).toEqual(["a", "In .", "In paste-2.txt."]);
  });
});

it.each(["Prompted ", "Eingegebener Prompt: ", "已提问 "])(
  "reads Gemini's Takeout, whose prompts follow %j",
  async (label) => {
    const activity = (minute, title, html) => ({
      header: "Gemini Apps",
      title,
      time: at(minute),
      details: [{ url: "https://gemini.google.com/app/a1b2" }],
      safeHtmlItem: html && [{ html }],
    });
    const log = [
      activity(2, "Used Gemini Apps"),
      activity(
        1,
        `${label}And onions?`,
        "<p>Less &amp; it&#39;s &lt;3:</p>\n<ul>\n<li><p>sets</p></li>\n<li>seed</li></ul>",
      ),
      activity(0, `${label}How deep?`, "<p>5 cm</p>"),
    ];
    const folder = "Takeout/My Activity/Gemini Apps";
    const { said, turns } = await read(
      "takeout.zip",
      zip({ [`${folder}/MyActivity.json`]: log, [`${folder}/upload.txt`]: "Not said" }),
    );
    expect(said).toEqual([
      ["user", "How deep?", at(0)],
      ["assistant", "5 cm", at(0)],
      ["user", "And onions?", at(1)],
      ["assistant", "Less & it's <3:\n\n- sets\n- seed", at(1)],
    ]);
    expect(turns[0].session).toBe("a1b2");
  },
);

describe("Telegram", () => {
  const message = (id, minute, more) => ({
    id,
    type: "message",
    date: "2025-03-02T19:00:00",
    date_unixtime: String(SIX + 60 * minute),
    from: "Ana",
    from_id: "user1",
    ...more,
  });
  const chat = (id, messages) => ({ name: `Chat ${id}`, type: "personal_chat", id, messages });

  it("reads a whole account, and keeps chats and sittings apart", async () => {
    const first = [
      message(1, 0, { type: "service", action: "phone_call", text: "" }),
      message(2, 0, { text: ["See ", { type: "bold", text: "this" }, "!"] }),
      message(3, 1, { text: "", photo: "photos/1.jpg" }),
      message(4, 5, { text: "Soon", from: null }),
      message(5, 90, { text: "Later" }),
    ];
    const list = [chat(7, first), chat(8, [message(2, 91, { text: "Elsewhere" })])];
    const account = {
      about: "Your data",
      contacts: { list: [{ first_name: "Ana" }] },
      chats: { about: "Chats", list },
    };
    const { said, turns, skips } = await read("result.json", account);
    expect(said).toEqual([
      ["Ana", "See this!", at(0)],
      ["user1", "Soon", at(5)],
      ["Ana", "Later", at(90)],
      ["Ana", "Elsewhere", at(91)],
    ]);
    const sessions = [`7-${at(0)}`, `7-${at(0)}`, `7-${at(90)}`, `8-${at(91)}`];
    expect(turns.map(({ session }) => session)).toEqual(sessions.map((session) => `telegram-${session}`));
    expect(skips).toEqual(["notice", "attachment"]);
  });

  it("credits a forward to its author", async () => {
    const forwards = ["Tomas", null].map((forwarded_from, id) => message(id, 0, { text: "I passed", forwarded_from }));
    expect((await read("a.json", chat(7, forwards))).turns).toMatchObject([
      { speaker: "Tomas", metadata: { forwardedBy: "Ana" } },
      { speaker: "unknown author" },
    ]);
  });

  it("reads an older export's local times in the given zone", async () => {
    const old = chat(7, [message(1, 0, { text: "Hi", date_unixtime: undefined })]);
    expect((await read("old.json", old, { timeZone: "Europe/Berlin" })).said).toEqual([["Ana", "Hi", at(0)]]);
  });
});

it("reads Slack the same zipped and unzipped, with names, links and threads", async () => {
  const message = (minute, more) => ({ type: "message", user: "U1", ts: `${SIX + 60 * minute}.000100`, ...more });
  const files = {
    "users.json": [
      { id: "U1", name: "ana", real_name: "Ana" },
      { id: "U2", name: "tom", profile: { real_name: "Tomas" } },
    ],
    "channels.json": [{ id: "C1", name: "café" }],
    "café/2025-03-02.json": [
      message(0, { subtype: "channel_join", text: "<@U1> has joined the channel" }),
      message(1, { text: "<@U2> see <https://example.com|this> in <#C1|café>: 1 &lt; 2 &amp;lt; <!here>" }),
      message(2, { user: "U2", text: "On <it>", thread_ts: "1740938000.000100" }),
    ],
  };
  for (const [name, content] of Object.entries(files)) write(`slack/${name}`, content);
  const zipped = await read("slack.zip", zip(files));
  expect(zipped.said).toEqual([
    ["Ana", "@Tomas see this (https://example.com) in #café: 1 < 2 &lt; @here", at(1)],
    ["Tomas", "On <it>", at(2)],
  ]);
  expect(zipped.turns[1]).toMatchObject({ session: "slack-café-1740938000.000100", metadata: { chat: "café" } });
  expect((await readPath(join(root, "slack"))).turns).toEqual(zipped.turns);
});

it("reads the text in Slack's attachments and blocks, but not previews of links", async () => {
  const message = (minute, more) => ({
    type: "message",
    username: "Ana",
    text: "",
    ts: `${SIX + 60 * minute}.000100`,
    ...more,
  });
  const { said } = await read("a.json", [
    message(1, {
      attachments: [
        {
          fallback: "Failed",
          title: "Build",
          text: "It <https://example.com|failed>",
          fields: [{ title: "Branch", value: "main" }],
        },
      ],
    }),
    message(2, { blocks: [{ type: "section", text: { type: "mrkdwn", text: "Deployed" } }] }),
    message(3, { text: "See", attachments: [{ from_url: "https://example.com", text: "A page" }] }),
    message(4, {
      text: "News",
      attachments: [{ is_share: true, author_name: "Tomas", text: "I passed", ts: `${SIX}.000100` }],
    }),
  ]);
  expect(said).toEqual([
    ["Ana", "Build\nIt failed (https://example.com)\nBranch: main", at(1)],
    ["Ana", "Deployed", at(2)],
    ["Ana", "See", at(3)],
    ["Ana", "News", at(4)],
    ["Tomas", "I passed", at(0)],
  ]);
});

describe("WhatsApp", () => {
  const chat = [
    ["Ana", "Big news: a cat\n\nTomas: you were right", at(0)],
    ["+44 7700 900123", "Look", at(1)],
    ["Ana", "Fixed", "2025-03-25T09:05:00.000Z"],
  ];

  it("reads an Android export", async () => {
    const { said, skips } = await read(
      "WhatsApp Chat with Ana.txt",
      `3/2/25, 5:59\u202fPM - Messages and calls are end-to-end encrypted.
3/2/25, 5:59\u202fPM - Ana changed the group name from "Cats: 1" to "Cats: 2"
3/2/25, 6:00\u202fPM - Ana: Big news: a cat

Tomas: you were right
3/2/25, 6:01\u202fPM - +44 7700 900123: IMG-20250302-WA0001.jpg (file attached)
Look
3/2/25, 6:02\u202fPM - Ana: <Medien ausgeschlossen>
3/2/25, 6:03\u202fPM - Ana: This message was deleted
3/25/25, 9:05\u202fAM - Ana: Fixed <This message was edited>
`,
    );
    expect(said).toEqual(chat);
    expect(skips).toEqual(["notice", "notice", "attachment", "deleted message"]);
  });

  it("reads an iPhone's zip", async () => {
    const text = `[02/03/2025, 17:59:00] Cats: \u200eMessages and calls are end-to-end encrypted.\r
[02/03/2025, 18:00:00] ~\u202fAna: Big news: a cat\n\nTomas: you were right\r
\u200e[02/03/2025, 18:01:00] \u202a+44 7700 900123\u202c: Look \u200e<attached: 00000012-PHOTO.jpg>\r
\u200e[02/03/2025, 18:02:00] Ana: \u200eimage omitted\r
[25/03/2025, 09:05:00] Ana: Fixed \u200e<This message was edited>\r
`;
    const { said, skips } = await read(
      "chat.zip",
      zip({ "_chat.txt": text, "00000012-PHOTO.jpg": "x", "__MACOSX/._chat.txt": "x" }),
    );
    expect(said).toEqual(chat);
    expect(skips).toEqual(["file that holds no chat", "notice", "attachment"]);
  });

  it.each(["25/03/2025 09:05:00: Ana: Fixed", "3/25/25, 9:05:00 AM: Ana: Fixed"])("reads the older %s", async (line) =>
    expect((await read("old.txt", line)).said).toEqual([chat[2]]),
  );

  it("leaves a date at the start of a line inside its message", async () => {
    const { said } = await read("de.txt", "25.03.25, 09:05 - Ana: Plan\n26.03.2025 - Zahnarzt\n");
    expect(said).toEqual([["Ana", "Plan\n26.03.2025 - Zahnarzt", "2025-03-25T09:05:00.000Z"]]);
  });

  it("refuses an impossible date instead of running two messages together", async () => {
    const text = "25/03/2025, 09:05 - Ana: One\n32/03/2025, 09:06 - Ana: Two\n";
    await expect(read("bad.txt", text)).rejects.toThrow(/line 2: "32\/03\/2025, 09:06"/);
  });
});
