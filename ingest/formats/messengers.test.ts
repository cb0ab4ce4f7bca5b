import { describe, expect, it } from "vitest";
import { knownLocales } from "../../core/time/locale-words.js";
import { jsonLines, testFiles, zip } from "../../test/support/files.js";

const { read } = testFiles();
const ms = (minute) => Date.UTC(2025, 2, 25, 18, minute);
const at = (minute) => new Date(ms(minute)).toISOString();

describe("Messenger and Instagram", () => {
  const garbled = (text) => Buffer.from(text).toString("latin1");
  const message = (minute, content, more) => ({
    sender_name: garbled("Inês"),
    timestamp_ms: ms(minute),
    content: content && garbled(content),
    ...more,
  });
  const messages = [
    message(6, "Até já 👋"),
    message(5, "Inês sent an attachment.", { share: { link: "https://example.com" } }),
    message(4, "Reacted 😂 to your message "),
    message(3, undefined, { photos: [{ uri: "a.jpg" }] }),
    message(2, "The video chat ended.", { call_duration: 60 }),
    message(1, undefined, { is_unsent: true }),
    { ...message(0), content: "Olá, already sound" },
  ];

  it("mends the text, and skips what the app wrote", async () => {
    expect(await read("message_1.json", { participants: [], messages })).toMatchObject({
      said: [
        ["Inês", "Olá, already sound", at(0)],
        ["Inês", "Até já 👋", at(6)],
      ],
      skips: ["attachment", "notice", "attachment", "notice", "deleted message"],
    });
  });

  it("gives a mended turn the id that it had when garbled, so that it replaces it", async () => {
    const { turns } = await read("a.json", [{ speaker: garbled("Inês"), text: garbled("Até já 👋"), at: at(6) }]);
    expect((await read("message_1.json", { messages })).turns[1].id).toBe(turns[0].id);
  });

  it("keeps a download's chats apart, and leaves its other files", async () => {
    const thread = (name) => [
      `your_facebook_activity/messages/inbox/${name}/message_1.json`,
      { thread_path: `inbox/${name}`, messages: [message(0, name)] },
    ];
    const files = Object.fromEntries([
      thread("a_1"),
      thread("b_2"),
      ["ads_information/ads.json", [{ value: "Shoes" }]],
    ]);
    const { turns } = await read("facebook.zip", zip(files));
    expect(turns.map(({ session }) => session)).toEqual([`messenger-a_1-${at(0)}`, `messenger-b_2-${at(0)}`]);
  });
});

describe("Discord", () => {
  const said = [
    ["ana", "Oars: two\n\nand a rope", at(0)],
    ["bot", "Build failed\nBranch: main", at(2)],
    ["unknown author", "I won the race", at(-60)],
  ];

  it("reads DiscordChatExporter's JSON", async () => {
    const message = (minute, content, more) => ({
      id: `${minute}`,
      type: "Default",
      timestamp: at(minute),
      content,
      author: { name: "ana" },
      embeds: [],
      ...more,
    });
    const messages = [
      message(0, said[0][1], { type: "Reply", embeds: [{ title: "A page" }] }),
      message(1, "Pinned a message.", { type: "ChannelPinnedMessage" }),
      message(2, "", {
        author: { name: "bot" },
        embeds: [{ title: "Build failed", fields: [{ name: "Branch", value: "main" }] }],
      }),
      message(3, "", { forwardedMessage: { content: "I won the race", timestamp: at(-60) } }),
      message(4, "", { attachments: [{}] }),
    ];
    expect(await read("a.json", { guild: {}, channel: {}, messages })).toMatchObject({
      said,
      skips: ["notice", "attachment"],
    });
  });

  it("reads its text", async () => {
    const rule = "=".repeat(62);
    const text = `${rule}\nGuild: Rowing\nChannel: Text / general\nTopic: Boats\n${rule}

[3/25/2025 6:00 PM] ana (pinned)\nOars: two\n\nand a rope\n\n{Reactions}\n👍 (2)

[3/25/2025 6:01 PM] ana\nPinned a message.

[3/25/2025 6:02 PM] bot\n\n\n{Embed}\nhttps://example.com\nBuild failed\nBranch: main

[3/25/2025 6:03 PM] ana\n\n\n{Forwarded Message}\nI won the race\nOriginally sent: 3/25/2025 5:00 PM

[3/25/2025 6:04 PM] ana\n\n\n{Attachments}\nhttps://example.com/a.png

${rule}\nExported 5 message(s)\n${rule}\n`;
    expect(await read("a.txt", text)).toMatchObject({ said, skips: ["title or header", "notice", "attachment"] });
  });

  it("reads an account's data package, whose times are in UTC", async () => {
    const files = {
      "Account/user.json": { note: "Not said" },
      "Messages/c1/channel.json": { id: "1" },
      "Messages/c1/messages.json":
        '[{"ID": 1234567890123456789, "Timestamp": "2025-03-25 18:00:00", "Contents": "Hi", "Attachments": ""}]',
    };
    expect((await read("package.zip", zip(files), { timeZone: "Asia/Tokyo" })).said).toEqual([["Me", "Hi", at(0)]]);
  });
});

describe("iMessage", () => {
  it("reads imessage-exporter's text, with edits, reactions and replies", async () => {
    const text = `Mar 25, 2025  6:00:00 PM (Read by you after 2 minutes)
+15550100123
Ferry at nine

Bring cash
Tapbacks:
Loved by Me

    Mar 25, 2025  6:02:00 PM
    Me
    Will do

Mar 25, 2025  6:01:00 PM You renamed the conversation to Trip

Mar 25, 2025  6:02:00 PM
Me
Will do
This message responded to an earlier message.

Mar 25, 2025  6:03:00 PM
Me
Mar 25, 2025  6:03:00 PM Tent for to
Edited 5 seconds later: Tent for two
Sent with Confetti

Mar 25, 2025  6:04:00 PM
Me
/Users/ana/Library/Messages/Attachments/1a/IMG_1.HEIC
`;
    expect(await read("a.txt", text)).toMatchObject({
      said: [
        ["+15550100123", "Ferry at nine\n\nBring cash", at(0)],
        ["Me", "Will do", at(2)],
        ["Me", "Tent for two", at(3)],
      ],
      skips: ["notice", "attachment"],
    });
  });

  it("leaves a diary with such stamps as notes", async () => {
    expect((await read("a.txt", "Mar 25, 2025 6:00:00 PM\nWent rowing.\nIt rained.\n")).said).toEqual([
      [undefined, "Went rowing.", at(0)],
      [undefined, "It rained.", at(0)],
    ]);
  });

  it("reads rows of Apple's table, which count from 2001 and name only the other party", async () => {
    const seconds = (ms(0) - Date.UTC(2001, 0)) / 1000;
    const rows = [
      { text: "Hi", date: seconds * 1e9, is_from_me: 0, handle: "+15550100123" },
      { text: "Hello", date: seconds, is_from_me: 1, sender: "+15550100123" },
      { text: "Loved “Hello”", date: seconds, is_from_me: 0, associated_message_type: 2000 },
      { text: "Converted", date: ms(0), is_from_me: true },
    ];
    expect((await read("a.jsonl", jsonLines(rows))).said).toEqual([
      ["+15550100123", "Hi", at(0)],
      ["Me", "Hello", at(0)],
      ["Me", "Converted", at(0)],
    ]);
  });

  it("reads iMazing's table", async () => {
    const rows = ["Notification,,Encrypted", "Incoming,,Hi", "Outgoing,,Hello"].map((row) => `Ana,${at(0)},${row}`);
    const { said } = await read("a.csv", ["Chat Session,Message Date,Type,Sender Name,Text", ...rows].join("\n"));
    expect(said.map(([speaker, text]) => `${speaker}: ${text}`)).toEqual(["Ana: Hi", "Me: Hello"]);
  });
});

describe("WhatsApp and other logs", () => {
  it.each([
    '25/03/2025, 18:00 - Ana "Nita" Sousa: Say "hi"',
    '25/03/2025, 18:00 - Ana “Nita” Sousa: Say "hi"',
    '25/03/2025, 18:00 - Ana 5\'2": Say "hi"',
  ])("takes the name in %s for a speaker", async (line) => {
    const notice = "25/03/2025, 18:01 - Ana hat den Betreff zu „Plan: B“ geändert.";
    expect((await read("a.txt", `${line}\n${notice}`)).said).toEqual([
      [line.slice(20, line.indexOf(": ")), 'Say "hi"', at(0)],
    ]);
  });

  it.each([
    "25.03.2025 ÖS 6:00 - Ana: ",
    "2025-03-25 18 h 00 - Ana: ",
    "25/3/25, 6:00 in the evening - Ana: ",
    "২৫/৩/২৫, ৬:০০ PM - Ana: ",
    "25.03.25 г., 18:00 ч. - Ana: ",
    "[18:00 25/3/25] Ana: ",
    "[25.3.2025 klo 6.00.00 ip.] Ana: ",
    "25/3/68 18:00 น. - Ana: ",
    "25.03.2025 - 18:00:00; Ana: ",
    "2025-03-25 18:00 <Ana> ",
    "2025-03-25 18:00\tAna\t",
  ])("reads %j", async (start) => {
    expect(await read("a.txt", `${start}One\n${start}Two: 2\n`)).toMatchObject({
      said: [
        ["Ana", "One", at(0)],
        ["Ana", "Two: 2", at(0)],
      ],
      warnings: [],
    });
  });

  it("reads a chat from either phone in every locale that Node has", async () => {
    const times = ["13T00:05", "14T12:30", "15T17:46"].map((time) => new Date(`2025-03-${time}Z`));
    const phones = [
      [{ timeStyle: "short", hourCycle: "h12" }, (stamp) => `${stamp} - Ana: Hi\n`],
      [{ timeStyle: "medium" }, (stamp) => `[${stamp}] Ana: Hi\n`],
    ];
    const wrong = [];
    for (const locale of knownLocales()) {
      for (const [clock, line] of phones) {
        const { format } = new Intl.DateTimeFormat(locale, { dateStyle: "short", timeZone: "UTC", ...clock });
        const { said } = await read("a.txt", times.map((time) => line(format(time))).join("")).catch(() => ({}));
        const expected = times.map((time) => ["Ana", "Hi", time.toISOString()]);
        if (String(said) !== String(expected)) wrong.push(`${locale}: ${format(times[2])} as ${said?.[2]}`);
      }
    }
    expect(wrong).toEqual([]);
  });

  it("skips the app's placeholders", async () => {
    const bodies = [
      "null",
      "Missed video call",
      "Se eliminó este mensaje.",
      "<View once voice message omitted>",
      "null is a value",
    ];
    const { turns } = await read("a.txt", bodies.map((body) => `25/03/2025, 18:00 - Ana: ${body}\n`).join(""));
    expect(turns.map(({ text }) => text)).toEqual(["null is a value"]);
  });
});
