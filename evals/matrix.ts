import { answer } from "../answer.js";
import type { Backend } from "../core/backend.js";
import { RecollectError } from "../core/errors.js";
import type { Result } from "../core/result.js";
import { nameOf } from "../graphs/runtime/registry.js";
import { type EvalBackend, namedBackend } from "./backends.js";
import { type Asking, baselines } from "./baselines.js";
import type { Options } from "./options.js";

/** A cell before it has run. Those that share a `store` share its ingestion. */
export interface Contender {
  name: string;
  controller: string;
  backend?: string;
  store: EvalBackend;
  retrieves: boolean;
  ask(question: string, backend: Backend, asking: Asking): Promise<Result>;
}

function named(given: Options["controllers"][number]) {
  if (typeof given === "string") return { name: given, controller: given };
  return "stream" in given ? { name: nameOf(given), controller: given } : given;
}

/** The baselines, then every controller on every backend. */
export function contenders(options: Options): Contender[] {
  const stores = options.backends.map((given) => (typeof given === "string" ? namedBackend(given) : given));
  const plain = options.baselines.map((name): Contender => {
    const { open, ask } = baselines[name];
    const store = { name: `${name} baseline`, open };
    return { name, controller: name, store, ask, retrieves: !("readsAll" in baselines[name]) };
  });
  const crossed = options.controllers.map(named).flatMap(({ name, controller }) =>
    stores.map(
      (store): Contender => ({
        name: `${name} on ${store.name}`,
        controller: name,
        backend: store.name,
        store,
        retrieves: true,
        ask: (question, backend, asking) =>
          answer(question, backend, { ...asking, controller, budget: options.budget }),
      }),
    ),
  );
  const all = [...plain, ...crossed];
  if (all.length === 0) {
    throw new RecollectError("INVALID_INPUT", "There is nothing to evaluate. Give a controller and a backend.");
  }
  const twice = all.find(({ name }, index) => all.findIndex((other) => other.name === name) < index);
  if (!twice) return all;
  const remedy = "List each once, and name a second graph of one kind with { name, controller }.";
  throw new RecollectError("INVALID_INPUT", `Two cells are called ${JSON.stringify(twice.name)}. ${remedy}`);
}
