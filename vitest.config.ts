import { defineConfig } from "vitest/config";
import { entries } from "./test/support/entries.js";

export default defineConfig({
  resolve: { alias: entries.map(({ name, source }) => ({ find: new RegExp(`^${name}$`), replacement: source })) },
  test: {
    exclude: ["node_modules", "dist"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Generous, because a first run downloads the local models. No test measures speed.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    // The tests' own servers are not behind a developer's proxy.
    env: { RECOLLECT_MODEL: "", http_proxy: "", HTTP_PROXY: "" },
  },
});
