export { memoryMiddleware } from "./middleware.js";
export { recallRetriever } from "./retriever.js";
export { recallTool } from "./tool.js";
