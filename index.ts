export { type AnswerOptions, answer, loadTrace, trace } from "./answer.js";
export type { StoreOptions } from "./backends/stores/engine.js";
export { inMemory } from "./backends/stores/in-memory.js";
export type { Operation } from "./controllers/text2mem/operations.js";
export type {
  AddOptions,
  Backend,
  CallOptions,
  Changes,
  Found,
  Memory,
  ScanOptions,
  ScopedStore,
  SearchOptions,
  Session,
  Store,
  WriteOptions,
} from "./core/backend.js";
export { RecollectError, type Warning } from "./core/errors.js";
export type { Filter } from "./core/filter.js";
export type { Proof } from "./core/proof.js";
export type { MemoryRecord } from "./core/record.js";
export type { Citation, Result } from "./core/result.js";
export type { TraceEvent } from "./core/trace.js";
export type { Turn, TurnInput } from "./core/turn.js";
export type { Controller, ControllerName } from "./graphs/runtime/registry.js";
export type { Trace } from "./graphs/runtime/trace.js";
export { type Managed, type ManageOptions, manage } from "./manage.js";
export { type ChatOptions, chatReasoner, type ReplyCache } from "./models/chat/reasoner.js";
export { localEmbeddings } from "./models/local/embedder.js";
export { localReasoner } from "./models/local/reasoner.js";
export { verifyProof } from "./nodes/goal-mem/verify.js";
export { type RecallContextOptions, type RecalledContext, recallContext } from "./recall-context.js";
