import pLimit from "p-limit";
import { z } from "zod";
import type { ScoredRuns } from "../../controllers/conmem/attempts.js";
import { selectCards } from "../../controllers/conmem/select.js";
import { wordings } from "../../controllers/conmem/wordings.js";
import { packHints, Role } from "../../controllers/shared/hints.js";
import type { Store } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { Name, Query } from "../../core/fields.js";
import { hasMethod } from "../../core/has-method.js";
import { Meter } from "../../core/usage.js";
import { type ModelOption, resolveReasoner } from "../../models/reasoner.js";
import type { HintRequest } from "../runtime/hints.js";
import { Deck } from "./deck.js";
import { learn } from "./learn.js";

const Options = z.strictObject({
  /** Writes the cards. Reading them takes no model. */
  model: z.custom<ModelOption>().optional(),
  /** Cards are kept and read within one domain. */
  domain: Name.default("default"),
  /** The most that hints add to one prompt. */
  tokens: z.int().nonnegative().default(400),
  /** A card that no trigger calls up must be at least this similar to the question. */
  threshold: z.number().min(0).max(1).default(0.35),
});

const Writable = z.custom<Store>((store) => hasMethod(store, "write"), {
  error: "must be a store, such as inMemory() or await lance(folder).",
});
const Request = z.object({
  role: Role.default("answer"),
  tokens: z.custom<number>((n) => Number(n) >= 0).default(Infinity),
});

/** "ConMem: Structured Memory-Guided Adaptation in Training-Free Multi-Agent Systems" (arXiv 2606.08702). */
export function conmem(store: Store, options: z.input<typeof Options> = {}) {
  const { model, domain, tokens: most, threshold } = parse(Options, options, "conmem options");
  // A scope of their own keeps cards out of every answer's evidence.
  const deck = new Deck(parse(Writable, store, "conmem's store").scope("recollect:conmem").scope(domain));
  const inOrder = pLimit(1);
  return {
    /** Draws cards from scored runs: a list of `{ question, result, score }`, or what `evaluate` resolves to. */
    async learn(runs: ScoredRuns, { signal }: { signal?: AbortSignal } = {}) {
      const reasoner = await resolveReasoner(model);
      if (reasoner.kind === "local") {
        const message = 'Learning cards needs a chat model. Pass one to conmem as "model", or set RECOLLECT_MODEL.';
        throw new RecollectError("MODEL_REQUIRED", message);
      }
      return inOrder(learn, { deck, reasoner, meter: new Meter({}, signal) }, runs);
    },
    async hints(query: string, request: HintRequest = {}): Promise<string[]> {
      const question = parse(Query, query, "question");
      const { role, tokens } = parse(Request, request, "hint options");
      const call = { signal: request.signal };
      const [cards, similarities] = await Promise.all([deck.read(call), deck.similarities(question, call)]);
      const chosen = selectCards(cards, { question, role, similarities, threshold });
      return packHints(
        chosen.map((card) => wordings(card, role)),
        Math.min(most, tokens),
      );
    },
    list: () => deck.read(),
    /** Erases cards by id. */
    forget: (ids: readonly string[]) =>
      inOrder(async () => {
        const unwanted = new Set(parse(z.array(z.string()), ids, "card ids"));
        await deck.replace(
          (await deck.read()).filter(({ id }) => unwanted.has(id)),
          [],
        );
      }),
  };
}
