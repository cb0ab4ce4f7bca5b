/** Imports point down this list only. CONTRIBUTING.md says what each folder is for. */
const layers = [
  "scripts/",
  "cli/",
  "evals/",
  "[^/]+\\.ts$|integrations/|training/",
  "graphs/",
  "nodes/",
  "controllers/",
  "backends/",
  "ingest/",
  "models/",
  "core/",
];

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...layers
      .slice(1)
      .map((layer, above) =>
        forbid("imports-point-down", { path: `^(${layer})` }, { path: `^(${layers.slice(0, above + 1).join("|")})` }),
      ),
    forbid(
      "controllers-are-pure",
      { path: "^controllers/" },
      { path: "^backends/|@langchain/langgraph|^(node:)?(fs|net|http|https|child_process)(/|$)" },
    ),
    // A controller's folder may use what is shared, and what is shared belongs to no one controller.
    forbid("shared-is-for-all", { path: "^controllers/shared/" }, { path: "^controllers/(?!shared/)" }),
    forbid("no-cycles", {}, { circular: true }),
  ],
  options: {
    exclude: "^(dist|test|examples)/|\\.test\\.ts$|^vitest\\.config\\.ts$",
    doNotFollow: "node_modules",
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
