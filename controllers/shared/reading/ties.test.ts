import { expect, it } from "vitest";
import { answer } from "../../../index.js";
import { told } from "../../../test/support/told.js";

const ask = async (question, lines) => answer(question, await told(lines), { now: "2025-06-01T12:00:00Z" });

it.each([
  ["What is the name of their dog?", ["Ilse: You need a physio.", "+Omar: Seeing one on Friday, her name's Runa"]],
  ["What is Omar's baby called?", ["Ilse: Hello.", "Omar: Ida's sister had her baby! A boy, Emil"]],
  ["What is Omar's son's name?", ["Ilse: Hello.", "Omar: Ida's sister had her baby! A boy, Emil"]],
  ["Which college did I attend?", ["user: I left Leica, and now I work at the Marine Academy."]],
  ["What is my cat called?", ["user: My parents' cat Otto is ill."]],
  ["Who lent me a ladder?", ["user: I lent my ladder to Per."]],
])("does not answer %j with a name that belongs elsewhere", async (question, lines) => {
  expect((await ask(question, lines)).status).not.toBe("answered");
});

it.each([
  ["What was my marathon time?", "user: Per ran the marathon in 3:51."],
  ["What is our dog called?", "user: The neighbours have a dog called Pilot."],
  ["What is my hobby?", "user: I need a gift for my uncle, he's retired and loves sailing."],
  ["How much did we pay for the boat?", "user: The last owner paid £9,000 for the boat."],
  ["When do I deploy?", "user: The data team deploys on Fridays."],
])("gives no more than the sentence to %j, which tells of somebody else", async (question, line) => {
  const { status, text } = await ask(question, [line]);
  expect(status).not.toBe("answered");
  if (status === "partial") expect(`user: ${text}`).toBe(line);
});

it.each(["Runa next door sells eggs at 5 euros.", "The farm shop sells eggs at 5 euros now."])(
  "takes %j for no change of the speaker's price",
  async (other) => {
    const result = await ask("How much do I sell my eggs for?", ["user: I sell my eggs at 3 euros.", `user: ${other}`]);
    expect(result).toMatchObject({ text: "3 euros", status: "answered" });
  },
);

it("is not sure of a value that a later record plainly may have changed", async () => {
  const lines = [
    "Ilse: How much is the rent?",
    "+Omar: 740 a month, bills on top",
    "Omar: Landlord is putting the rent up to 790 from May",
  ];
  const { status, text, citations } = await ask("How much is Omar's rent?", lines);
  expect(status === "answered" && text.startsWith("740")).toBe(false);
  expect(citations.map(({ id }) => id)).toContain("t3");
});

it("reads a deed of the person asked about, wherever their name stands", async () => {
  const { text } = await ask("What does Ilse Brandt teach?", [
    "user: The subject that Ilse Brandt teaches is geology.",
  ]);
  expect(text).toBe("geology");
});

it("does not give one person's name to another thing of the same turn", async () => {
  const { text } = await ask("Who teaches my fencing class?", [
    "user: I joined a fencing class. My teacher is called Runa.",
  ]);
  expect(text).toBe("Runa");
});

it("takes no month for the successor of a name", async () => {
  const lines = ["user: My wife Runa is a vet.", "user: Runa got a new job at Zoetis, starts in June."];
  expect((await ask("Where does my wife work?", lines)).text).toBe("Zoetis");
});

it("takes a landlord's change of the rent for the speaker's own", async () => {
  const lines = ["user: My rent is £800.", "user: Landlord is putting the rent up to £860."];
  expect((await ask("How much is my rent?", lines)).text).toBe("£860 (earlier: £800)");
});

it.each(["Who is my employer?", "Who is Ilse's employer?", "Where do I work?"])(
  "answers %j from a note that names its own speaker",
  async (question) => {
    const lines = ["Ilse: Ilse works at Leica.", "Ilse: Ilse has a cat called Otto.", "Ilse: Ilse was born in Graz."];
    expect(await ask(question, lines)).toMatchObject({ text: "Leica", status: "answered" });
  },
);
