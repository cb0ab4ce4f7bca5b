/**
 * Short conversations on each of three methods' own ground, in which the verdicts are a real model's.
 * Record one: RECOLLECT_MODEL=NAME npx tsx test/support/methods/stories.ts STORY
 */
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { flowCabal } from "../../../backends/methods/flow-cabal.js";
import { pisa } from "../../../backends/methods/pisa.js";
import { semanticXPath } from "../../../backends/methods/semantic-xpath.js";
import { inMemory } from "../../../backends/stores/in-memory.js";
import type { Reasoner } from "../../../models/judgment.js";
import { resolveReasoner } from "../../../models/reasoner.js";
import { type Exchange, linesShown, player, recorder, writeRecording } from "../recording.js";
import { replyingWith } from "./scripted.js";
import { said } from "./turns.js";

const store = () => inMemory({ embeddings: false });
const on = (day: string, ...texts: string[]) => texts.map((text, n) => said(`${day}/${n}`, text, day));

const CHORES = [
  on(
    "06-15",
    "What a storm last night. Which reminds me, I have to get the gutter cleared and renew my passport.",
    "I'm drafting the invitation for Rui's birthday. Guests: Marta, Jonas and Priscila. Bring: a jumper and a torch.",
  ),
  on(
    "06-17",
    "The man came and did the gutter, thank goodness. I must remember to return the library books.",
    "About that invitation, Jonas is abroad, so take him off. Put Edu on it instead.",
  ),
];

async function told<Memory extends { add(turns: object[]): Promise<unknown> }>(memory: Memory, days: object[][]) {
  for (const turns of days) await memory.add(turns);
  return memory;
}

const stories = {
  goals: (model: Reasoner) =>
    Promise.all(
      ["Help the user sleep better.", "Help the user save money."].map((goal) =>
        pisa(store(), { model, goal }).structure(),
      ),
    ),
  spending: (model: Reasoner) =>
    told(pisa(store(), { model }), [
      on("06-15", "I bought a tram ticket today, 1.80 euros.", "I want to keep trams under 5 euros a week."),
      on(
        "06-16",
        "Took the tram to work, 2.10 euros.",
        "And the tram home again, another 2.10 euros.",
        "Tonight I paid 14 euros for a taxi, and 25 euros for a jazz concert.",
        "I checked, and yesterday's tram ticket was really 1.90.",
      ),
    ]),
  trees: (model: Reasoner) => told(semanticXPath(store(), { model }), CHORES),
  async entailment(model: Reasoner) {
    const memory = semanticXPath(store(), { model, relevance: "entailment" });
    const names = ["Walk along the cliffs", "Talk on outdoor photography", "Picnic in the park", "Indoor climbing"];
    const children = names.map((name) => ({ type: "Item", attributes: { name } }));
    await memory.plant({ type: "Plan", attributes: { name: "Sunday" }, children });
    return memory.select('//Item[name~="takes place outdoors"]');
  },
  notes: (model: Reasoner) => told(flowCabal(store(), { model }), CHORES),
  async conflicts(model: Reasoner) {
    const memory = await told(flowCabal(store(), { model }), [
      on("06-15", "I tore a ligament in my knee, and the surgeon says no running until October.", "I have a cat."),
    ]);
    const texts = ["Ana will enter a 10 km race in July.", "Ana will go to a chess evening in July."];
    return Promise.all(texts.map((text) => memory.check(text)));
  },
};

type Stories = typeof stories;
const fileOf = (name: string) => new URL(`../../fixtures/methods/stories/${name}.json`, import.meta.url);

/** Plays a story with the replies that were recorded for it. The test fails if a prompt shows other data. */
export async function replayed<Name extends keyof Stories>(name: Name) {
  const { exchanges } = JSON.parse(readFileSync(fileOf(name), "utf8"));
  const { play, check } = player(exchanges, `test/support/methods/stories.ts ${name}`);
  (await import("vitest")).onTestFinished(check);
  return stories[name](replyingWith((judgment, shown) => play(judgment, linesShown(shown)))) as ReturnType<
    Stories[Name]
  >;
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href) {
  const chat = await resolveReasoner();
  const recordings = (process.argv.slice(2) as (keyof Stories)[]).map(async (name) => {
    const exchanges: Exchange[] = [];
    await stories[name](recorder(chat, exchanges));
    writeRecording(fileOf(name), { exchanges });
  });
  await Promise.all(recordings);
}
