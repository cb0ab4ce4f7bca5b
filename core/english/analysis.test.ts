import { expect, it } from "vitest";
import { type Analysis, analyse, wordingOf } from "./question.js";
import { analyseSentence, type SentenceAnalysis } from "./sentence.js";

type Expected<Whole> = { [Key in keyof Whole]?: Whole[Key] extends object ? Partial<Whole[Key]> : Whole[Key] };

const clock = { now: "2025-06-11T12:00:00.000Z", timeZone: "UTC" };

const QUESTIONS: [string, Expected<Analysis>][] = [
  // Form and head.
  ["When did Ana move?", { form: "when", subjects: ["Ana"], topic: ["move"] }],
  ["When she rang, what did Ana want?", { form: "thing" }],
  ["Thanks. Where is the key?", { form: "place" }],
  ["How old is the boat?", { form: "amount", value: undefined }],
  ["Is it raining?", { form: "yes-no", pointsBack: true }],
  ["Does Ana prefer tea or coffee?", { form: "thing", choice: true }],
  ["What kind of bread does Ana bake?", { head: "bread", voiced: "What kind of bread do I bake?" }],
  ["What is the dog called?", { asksName: true }],
  ["Name the rivers that Ana swam in", { asksName: false, several: true }],
  ["Who is bringing the tent?", { form: "person", asksActor: true }],
  ["Who is the landlord?", { asksActor: false }],
  ["Would Ana like Oslo?", { speculative: true }],
  // What a record must hold to answer it.
  ["How long was the flight?", { wants: "time" }],
  ["How many days did it rain?", { wants: "time" }],
  ["How tall is the mast?", { wants: "number" }],
  ["When she rang, who answered?", { wants: "name" }],
  ["Why did Ana leave?", { wants: undefined }],
  // Whom it is about.
  ["What did you suggest for my back?", { ofAssistant: true, subjects: [] }],
  ["Can you suggest a film?", { ofAssistant: false, ofTaste: true }],
  ["Where do I live?", { subjects: ["user"], aboutName: false, pointsBack: false }],
  ["Where do we live?", { subjects: [] }],
  ["When did I visit the US?", { subjects: ["user"] }],
  ["What does Leila teach?", { protagonist: "Leila", aboutName: true }],
  // Tense.
  ["Where does Ana live?", { tense: "present", looksBack: false, value: undefined }],
  ["Where does Ana live these days?", { tense: "present", value: "current" }],
  ["Where did Ana live?", { tense: "past", looksBack: true, value: "earlier" }],
  ["What is my old address?", { tense: "present", value: "earlier" }],
  ["Can you tell me where Ana went?", { tense: "past" }],
  ["Do you remember what I ordered?", { tense: "past" }],
  ["Who claimed that the shop is shut?", { tense: "past" }],
  ["Which baked goods does Ana like?", { tense: "present" }],
  ["Where is the hotel that was cheapest?", { tense: "present", looksBack: true, value: undefined }],
  ["What have I got on today?", { tense: "present", looksBack: false }],
  ["updated address", { tense: "present", value: undefined }],
  ["What is her first name?", { value: undefined }],
  ["Who has the key?", { tense: "present" }],
  ["How many novels have I read?", { tense: "perfect" }],
  ["When will Ana fly?", { tense: "future" }],
  ["When's the party?", { tense: "present" }],
  ["When was Ana due to fly?", { tense: "past", planned: true }],
  // Lists and totals.
  ["Which cities has Ana visited?", { several: true, scattered: true, total: false }],
  ["What has Ana painted?", { several: true }],
  ["What is Ana's job?", { several: false, scattered: false }],
  ["How much did I spend altogether?", { several: false, total: true, scattered: true }],
  ["What do Ana and I have in common?", { scattered: true }],
  ["How many times did Ana ski?", { counts: "occasions", scattered: true }],
  ["How many cats has Ana?", { counts: "things" }],
  // How a time is to be given.
  ["How many weeks ago did Ana ski?", { counts: "time", timing: { distanceUnit: "week", ago: true } }],
  ["Which month did Ana last ski?", { timing: { occasion: "last", calendarUnit: "month" } }],
  ["What did Ana do last week?", { timing: { occasion: undefined } }],
  ["When did Ana mention the boat?", { timing: { ofSaying: true } }],
  ["When did Ana say she moved?", { timing: { ofSaying: false } }],
  ["When is Ana's birthday?", { timing: { yearly: true } }],
  ["When was Ana's birthday?", { timing: { yearly: false } }],
];

const SENTENCES: [string, Expected<SentenceAnalysis>][] = [
  ["I'm off to Oslo.", { firstPerson: true, addressed: false, asks: false, continues: undefined }],
  ["They gave us a lift.", { firstPerson: true, continues: "person", pronouns: { group: 1, asObject: 1 } }],
  ["The US is large.", { firstPerson: false }],
  ["Is that yours?!", { addressed: true, asks: true }],
  ["I like your hat.", { addressed: false, pronouns: { self: 1, listener: 1 } }],
  ["Its name is Miso.", { continues: "thing", naming: true }],
  ["Italy was hot.", { continues: undefined, cues: { now: false, replaces: false, ends: false } }],
  ["[a photo of a kayak]", { aside: true }],
  ["I no longer eat meat.", { cues: { ends: true } }],
  ["We just moved to Leeds.", { cues: { replaces: true }, begins: true, news: true }],
  ["It is just a scratch.", { news: false }],
  ["By the way, it was my first race.", { changesSubject: true, first: true }],
  ["I went twice.", { measures: true, countsOccasions: true }],
  ["There were fourteen.", { measures: true, countsOccasions: false }],
  ["We ate in the canteen.", { measures: false }],
];

it.each(QUESTIONS)("analyses the question %j", (question, expected) => {
  expect(analyse(question, clock, ["Ana", "user"])).toMatchObject(expected);
});

it.each(SENTENCES)("analyses the sentence %j", (sentence, expected) => {
  expect(analyseSentence(sentence)).toMatchObject(expected);
});

it.each([
  ["Which company owns the mill?", false],
  ["Which art classes did I take?", true],
  ["Which cities has the band played in?", true],
])("knows whether %j asks for several things", (question, several) => {
  expect(wordingOf(question).several).toBe(several);
});
