import { expect } from "vitest";

export function script() {
  const leaf = { person: "Ana", path: "psychological.interests" };
  return {
    operations: [
      { op: "ADD", ...leaf, value: "Plays chess. Does pottery.", turns: [1] },
      { op: "UPDATE", ...leaf, value: "Does pottery.", turns: [2] },
    ],
  };
}

export function check(output: string[]) {
  expect(output).toEqual([
    "Version 1: psychological.interests: Plays chess. Does pottery.",
    "Version 2: psychological.interests: Does pottery.",
  ]);
}
