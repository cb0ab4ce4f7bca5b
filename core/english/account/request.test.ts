import { expect, it } from "vitest";
import { aliasesIn } from "../aliases.js";
import { accountAsked } from "./request.js";

it.each([
  ["Summarise how my thesis developed.", "my thesis"],
  ["summarize the kitchen saga pls", "the kitchen saga"],
  ["Could you please recap my job search so far?", "my job search"],
  ["I'd like a short, honest overview of my finances.", "my finances"],
  ["Hi again! Write up a timeline of the visa application. Thanks.", "the visa application"],
  ["Timeline of my knee injury", "my knee injury"],
  ["Catch me up on the Henley contract", "the Henley contract"],
  ["Walk me through what happened with my landlord", "my landlord"],
  ["Tell me the story of Ana's kayak", "Ana's kayak"],
  ["What's the history of my back pain?", "my back pain"],
  ["How has my Spanish progressed?", "my Spanish"],
  ["How did the dispute with the builder unfold?", "the dispute with the builder"],
  ["How have my views on remote work changed over time?", "my views on remote work"],
  ["How has my sleep changed since we started talking?", "my sleep"],
  ["Describe the evolution of my novel", "my novel"],
  ["Tell me everything I've said about my mother", "my mother"],
  ["What have we discussed about the garden so far?", "the garden"],
  ["What have I told you about my diet across our chats?", "my diet"],
  ["Trace my thinking on the mortgage from start to finish", "my thinking on the mortgage"],
  ["Can you sum my marathon training up?", "my marathon training"],
  ["How did my startup idea go from a sketch to a product?", "my startup idea from a sketch to a product"],
  ["Where did we start with the logo, and how did it evolve?", expect.stringContaining("logo")],
  ["What were the main milestones in my recovery?", "my recovery"],
  ["What's happened with the lawsuit so far?", "the lawsuit"],
  ["How's my guitar practice been going?", "my guitar practice"],
  ["Looking back, how has my attitude to money shifted?", "my attitude to money"],
  ["What have I learned about sourdough over the months?", "sourdough"],
  ["How far have I come with my anxiety?", "my anxiety"],
  ["Summarise everything", ""],
  ["Tell me everything you know about me", ""],
])("reads a summary in %j", (question, topic) => {
  expect(accountAsked(question)).toMatchObject({ kind: "summary", topic });
});

it.each([
  ["In what order did I bring up my worries about the move?", "my worries about the move"],
  ["List the recipes I asked about, oldest first", "the recipes"],
  ["Which wedding tasks came up, in chronological order?", "Which wedding tasks"],
  ["What was the sequence in which we discussed the chapters?", "the chapters"],
  ["Put my questions on tax in order", "tax"],
  ["In which order did Ana mention her hobbies?", "Ana her hobbies"],
])("reads an order in %j", (question, topic) => {
  expect(accountAsked(question)).toMatchObject({ kind: "order", topic });
});

it.each([
  "Where did I save the summary of the meeting?",
  "What did the discharge summary say about my dose?",
  "What is the summary field called in my schema?",
  "Which tool did I use to summarise papers?",
  "Who asked me to recap the match?",
  "How do I trace a memory leak?",
  "Can you walk me through how to change my tyre?",
  "Walk me through making a roux",
  "What is the history of Portugal?",
  "How did Ana develop the film?",
  "How did the interview go?",
  "Summarize this: the cat sat on the mat",
  "What did we talk about in the first session?",
  "Do you remember the order I placed when I mentioned the party?",
  "Trace amounts of which metal were in my water?",
  "How much has my rent changed over time?",
  "How many times did I mention the boiler across our chats?",
  "What did I say I'd order in the cafe?",
  "What did I say I need in order to graduate?",
  "In what order did I visit Rome, Oslo and Graz?",
  "What is the order of the three trips I took, from earliest to latest?",
  "What's the timeline for the launch?",
  "Did I tell you everything I know about it?",
])("reads none in %j", (question) => {
  expect(accountAsked(question)).toBeUndefined();
});

it.each([
  ["Recap my thesis in five bullet points", 5],
  ["Give me a 3-line summary of my thesis", 3],
  ["Recap my thesis. Just four items.", 4],
  ["Recap the key points of my thesis", undefined],
  ["Recap how I got to 10000 steps", undefined],
])("reads the length that %j asks for", (question, entries) => {
  expect(accountAsked(question)?.entries).toBe(entries);
});

it.each([
  ["My dog Biscuit hates rain.", ["Biscuit"]],
  ["We got a dog! His name is Biscuit.", ["Biscuit"]],
  ["We have a dog called Biscuit.", ["Biscuit"]],
  ["I walked the dog in Leeds with my sister Clara.", []],
  ["The dog is well. My boss is called Imke.", []],
])("finds a dog's names in %j", (text, names) => {
  expect(aliasesIn(text, ["dog"])).toEqual(names);
});
