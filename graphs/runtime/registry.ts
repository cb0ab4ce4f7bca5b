/** A compiled LangGraph that takes `{ question }` and ends with the fields of a `Result`. */
export interface Controller {
  name?: string;
  stream(input: never, options?: never): Promise<AsyncIterable<unknown>>;
}

/** Each loads when it is first asked for, so that importing the package does not import LangGraph. */
export const controllers = {
  auto: () => import("../auto.js"),
  direct: () => import("../direct.js"),
  memr3: () => import("../memr3.js"),
  "memory-t1": () => import("../memory-t1.js"),
  "chain-of-table": () => import("../chain-of-table.js"),
  "goal-mem": () => import("../goal-mem.js"),
  ggs: () => import("../ggs.js"),
  mempo: () => import("../mempo.js"),
  scaffold: () => import("../scaffold.js"),
  "self-reflection": () => import("../self-reflection.js"),
} satisfies Record<string, () => Promise<{ graph: Controller }>>;

export type ControllerName = keyof typeof controllers;

/** What results and saved traces call a controller. */
export const nameOf = (controller: ControllerName | Controller): string =>
  typeof controller === "string" ? controller : (controller.name ?? "custom");
