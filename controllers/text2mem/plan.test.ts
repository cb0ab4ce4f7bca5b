import { describe, expect, it } from "vitest";
import { readCommands } from "../../core/english/memory-commands.js";
import { toOperations } from "./plan.js";
import { checkPlan } from "./validate.js";

const clock = { now: "2026-03-11T09:00:00.000Z", timeZone: "UTC" };
const known = { speakers: ["Ana", "Tomas"], ids: ["m1", "m2"], clock };
const read = (request: string) => checkPlan(toOperations(readCommands(request, known), clock), clock);

describe("plain forms", () => {
  const boat = { search: "the boat" };
  const m1 = { ids: ["m1"] };
  const yesterday = { from: "2026-03-10T00:00:00.000Z", to: "2026-03-11T00:00:00.000Z" };

  it.each([
    ["Remember that the gate sticks.", "encode", undefined, { text: "the gate sticks." }],
    ["Please archive everything about the boat.", "demote", boat, { archive: true }],
    ["forget the boat", "delete", boat, {}],
    ["delete the boat for good", "delete", boat, { hard: true }],
    ["erase everything", "delete", { all: true }, { hard: true }],
    ["restore m1 and m2", "promote", { ids: ["m1", "m2"] }, { restore: true }],
    ["pin id x7", "promote", { ids: ["x7"] }, {}],
    ["demote what tomas said", "demote", { filter: { speaker: ["Tomas"] } }, {}],
    ["delete everything from yesterday", "delete", { filter: { said: yesterday } }, {}],
    ["show what Ana said about the boat", "retrieve", { ...boat, within: { speaker: ["Ana"] } }, {}],
    ["lock m1 until Friday", "lock", m1, { until: "2026-03-13T00:00:00.000Z" }],
    ["unlock everything tagged tax", "lock", { filter: { tags: ["tax"] } }, { mode: "none" }],
    ["tag m1 as #tax and home", "label", m1, { add: ["tax", "home"] }],
    ["expire the boat in two weeks", "expire", boat, { at: "2026-03-25T09:00:00.000Z" }],
    ["split m1 into sentences", "split", m1, {}],
    ["summarise the boat", "summarize", boat, {}],
  ])("reads %j", (request, op, target, args) => {
    expect(read(request)).toEqual([{ op, target, args }]);
  });

  it("reads steps that act on the one before", () => {
    expect(read("merge the boat and lock it, then tag it as done")).toMatchObject([
      { op: "merge", target: boat },
      { op: "lock", target: { step: 1 } },
      { op: "label", target: { step: 2 } },
    ]);
  });

  it.each([
    "delete everything except the boat",
    "don't delete the boat",
    "delete the boat if it is sold",
    "delete the photos tomorrow",
    "delete what Zed said",
    "delete what Ana said yesterday over lunch",
    "remove the tag tax from m1",
    "forget about it",
    "delete it",
    "make it nicer",
  ])("does not guess at %j", (request) => {
    expect(() => read(request)).toThrow(expect.objectContaining({ code: "MODEL_REQUIRED" }));
  });
});

describe("validation", () => {
  const target = { ids: ["m1"] };

  it.each([
    [{ op: "burn", target }, /operation 1, "op": must be one of: encode/],
    [{ op: "delete" }, /\(delete\), target: is missing/],
    [{ op: "encode", target, args: { text: "Hi" } }, /takes none/],
    [{ op: "delete", target: { ...target, all: true } }, /exactly one of/],
    [{ op: "delete", target: { filter: {} } }, /"target.filter": is empty/],
    [{ op: "delete", target: { filter: { kind: "turn", speaker: undefined } } }, /undefined value/],
    [{ op: "delete", target: { ...target, within: { kind: "turn" } } }, /only narrows search/],
    [{ op: "delete", target: { step: 1 } }, /an earlier operation/],
    [{ op: "delete", target, args: { hrad: true } }, /hrad/],
    [{ op: "delete", target, confirm: true }, /confirm/],
    [{ op: "update", target }, /change nothing/],
    [{ op: "update", target, args: { text: "a", append: "b" } }, /only one of/],
    [{ op: "promote", target, args: { weight: 2 } }, /args, "weight"/],
    [{ op: "label", target, args: { remove: ["method:pisa"] } }, /keeps for itself/],
    [{ op: "expire", target }, /need either at/],
    [{ op: "expire", target, args: { at: "never" } }, /args.at: "never" is not one certain time/],
    [{ op: "lock", target, args: { until: "2020-01-01" } }, /not in the future/],
  ])("refuses %j", (operation, message) => {
    expect(() => checkPlan([operation], clock)).toThrow(message);
  });
});
