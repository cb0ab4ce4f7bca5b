import { expect, it, vi } from "vitest";

vi.mock("langchain", () => Promise.reject(new Error("langchain is not installed.")));
vi.mock("ai", () => Promise.reject(new Error("ai is not installed.")));

it("loads both integrations without langchain or ai", async () => {
  await expect(import("langchain")).rejects.toThrow();
  for (const integration of [await import("./langchain/index.js"), await import("./ai-sdk/index.js")]) {
    expect(integration.memoryMiddleware).toBeTypeOf("function");
  }
});
