import { answer } from "../../answer.js";
import { cachedEmbeddings } from "../../backends/stores/embedding-cache.js";
import { inMemory } from "../../backends/stores/in-memory.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import { recallContext } from "../../recall-context.js";
import { loadDataset } from "../datasets/load.js";
import { timed } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { show, target } from "./report.js";

const TURNS = 10_000;
const QUESTIONS = 40;
const WARM_UP = 5;

/** `recallContext` against a keyless `answer`, on real talk. A data set's turns are stored again until there are enough. */
export async function context({ clock, data = "locomo" }: Settings): Promise<void> {
  const { conversations } = await loadDataset(data);
  const said = conversations.flatMap(({ id, turns }) =>
    turns.map((turn) => ({ ...turn, session: `${id} ${turn.session}` })),
  );
  const store = inMemory({ embeddings: cachedEmbeddings(localEmbeddings()) });
  await store.add(
    Array.from({ length: TURNS }, (_, n) => {
      const { text = "", speaker, at, session } = said[n % said.length] ?? {};
      const copy = Math.floor(n / said.length);
      // Other people's copies, so that they are not taken for repeats.
      return { id: `${n}`, text, at, speaker: copy === 0 ? speaker : `guest${copy}`, session: `${copy} ${session}` };
    }),
  );
  const all = conversations.flatMap(({ questions }) => questions);
  const stride = Math.ceil(all.length / (QUESTIONS + WARM_UP));
  const spent = { context: 0, answer: 0, questions: 0 };
  for (const [index, { text, now }] of all.filter((_, index) => index % stride === 0).entries()) {
    const recalling = await timed(clock, () => recallContext(text, store, { now }));
    const answering = await timed(clock, () => answer(text, store, { now, model: "local" }));
    if (index < WARM_UP) continue;
    spent.context += recalling;
    spent.answer += answering;
    spent.questions++;
  }
  const mean = (ms: number) => `${show(ms / spent.questions)} ms`;
  console.log(
    `\nOver ${spent.questions} questions: recallContext ${mean(spent.context)}, answer ${mean(spent.answer)}`,
  );
  target("recallContext, as a share of a keyless answer's time", spent.context / spent.answer, "at most", 0.2);
}
