import { cachedEmbeddings } from "../../backends/stores/embedding-cache.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import { questionsOf } from "../datasets/dataset.js";
import { loadDataset } from "../datasets/load.js";
import { type Corpus, random } from "./corpus.js";

/** The most of a data set's turns that are used, since each has to be embedded once. */
const SOURCE_TURNS = 5_000;

/** Cuts between two words. */
function halves(text: string): [string, string] {
  const middle = text.indexOf(" ", text.length / 2);
  return middle < 0 ? [text, ""] : [text.slice(0, middle), text.slice(middle)];
}

/**
 * A data set's turns and questions, with the local embedder's vectors. When the turns run out they come again in new
 * sessions, each with the second half of another turn and the sum of the two vectors. Exact copies would flatter an index.
 */
export async function realCorpus(data: string): Promise<Corpus> {
  const dataset = await loadDataset(data);
  const embeddings = cachedEmbeddings(localEmbeddings());
  const said = dataset.conversations
    .flatMap(({ id, turns }) => turns.map((turn) => ({ ...turn, session: `${id} ${turn.session}` })))
    .slice(0, SOURCE_TURNS);
  const vectors = await embeddings.embedDocuments(said.map(({ text }) => text));
  const sources = said.map((turn, index) => ({ ...turn, vector: Float32Array.from(vectors[index] ?? []) }));
  const source = (n: number) => sources[n % sources.length] as (typeof sources)[number];

  return {
    turn(n) {
      const { speaker, at, session, text, vector } = source(n);
      const round = Math.floor(n / sources.length);
      const place = { id: `t${n}`, speaker, at, session: `${round} ${session}` };
      if (round === 0) return { ...place, text, vector };
      const other = source(Math.floor(random(n)() * sources.length));
      return {
        ...place,
        text: halves(text)[0] + halves(other.text)[1],
        vector: vector.map((value, axis) => value + (other.vector[axis] as number)),
      };
    },

    async questions(count) {
      const next = random(-1);
      const shuffled = questionsOf(dataset)
        .map(({ text }) => ({ text, place: next() }))
        .sort((a, b) => a.place - b.place);
      const texts = Array.from({ length: count }, (_, index) => shuffled[index % shuffled.length]?.text ?? "");
      const vectors = [];
      for (const text of texts) vectors.push({ text, vector: Float32Array.from(await embeddings.embedQuery(text)) });
      return vectors;
    },
  };
}
