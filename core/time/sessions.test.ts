import { expect, it } from "vitest";
import { pickSessions, sessionMentions } from "./sessions.js";

const sessions = [1, 2, 3, 4, 5, 6].map((day) => ({
  id: `${day}`,
  first: `2023-05-0${day}T10:00:00.000Z`,
  last: `2023-05-0${day}T11:00:00.000Z`,
  turns: 4,
}));

const picked = (text, now = "2023-05-09T00:00:00Z") =>
  sessionMentions(text)
    .flatMap((mention) => pickSessions(mention, sessions, now))
    .map(({ id }) => id)
    .join("");

it.each([
  ["our third chat", "3"],
  ["the very first time we spoke", "1"],
  ["session #4", "4"],
  ["conversation number two", "2"],
  ["sessions 2 through 4", "234"],
  ["the 2nd to 4th conversations", "234"],
  ["between session 2 and session 5", "2345"],
  ["from our second chat to the fourth", "234"],
  ["sessions 2 and 5", "25"],
  ["our first and last chats", "16"],
  ["our first two calls", "12"],
  ["two conversations ago", "5"],
  ["a couple of chats back", "45"],
  ["last time we talked", "6"],
  ["What did I say last time?", "6"],
  ["the time before last", "5"],
  ["our second-to-last chat", "5"],
  ["not our last chat but the one before", "5"],
  ["our last three calls", "456"],
  ["since our fourth session", "456"],
  ["before our third chat", "12"],
  ["before our last chat", "12345"],
  ["our twenty-first session", ""],
  ["my first yoga session", ""],
  ["my first session with the physio", ""],
  ["two sessions before this one", "5"],
  ["between 2 and 4 sessions ago", "345"],
  ["when we first talked", "1"],
  ["our last conversation on Friday", "6"],
  ["When did we last talk about bees?", ""],
  ["her last call", ""],
  ["our previous chat about bees", ""],
  ["the first meeting of the club", ""],
  ["When was the last time I ran?", ""],
  ["the first time we met Ana", ""],
  ["our chat 3 days ago", ""],
  ["we had a chat earlier", ""],
  ["two chats earlier", "5"],
  ["go back three conversations", "4"],
  ["Where did we leave off?", "6"],
])("%s", (text, ids) => expect(picked(text)).toBe(ids));

it("counts from the last session until 20 minutes have passed", () => {
  expect(picked("our last chat", "2023-05-06T11:20:00Z")).toBe("5");
  expect(picked("this conversation", "2023-05-06T11:20:00Z")).toBe("6");
  expect(picked("our last chat", "2023-05-06T11:20:01Z")).toBe("6");
});

it("ignores sessions that have not begun", () => {
  expect(picked("our last chat", "2023-05-03T20:00:00Z")).toBe("3");
  expect(picked("our first chat", "2020-01-01T00:00:00Z")).toBe("");
});

it("says where the words are", () => {
  expect(sessionMentions("Recap our third chat.")).toMatchObject([{ phrase: "our third chat", index: 6 }]);
});
