export { memoryMiddleware } from "./middleware.js";
