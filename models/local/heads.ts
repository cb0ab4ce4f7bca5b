import type { Role } from "./catalog.js";
import type { Graph } from "./onnx.js";

/** What a head is built on: the encoder's last states, and ways to add the checkpoint's own layers. */
export interface Encoder {
  graph: Graph;
  /** The states, as [1, tokens, width]. */
  states: string;
  /** A constant whole number, as a list of one unless `shape` says otherwise. */
  index(value: number, shape?: number[]): string;
  /** Applies the checkpoint's dense layer of this name, at full precision. */
  dense(x: string, name: string): Promise<string>;
  /** The layer and the activation between the first token and a classifier. */
  pooler: readonly [layer: string, activation: string];
}

interface Head {
  /** It looks at the first token only, so the last layer need not compute the others. */
  firstTokenOnly: boolean;
  outputs(encoder: Encoder): Promise<Record<string, string>>;
}

/** What turns an encoder into each role's model. A new role does not compile until it has a row here. */
export const heads: Record<Role, Head> = {
  embedder: { firstTokenOnly: false, outputs: async ({ states }) => ({ last_hidden_state: states }) },
  reranker: {
    firstTokenOnly: true,
    async outputs({ graph, states, index, dense, pooler: [layer, activation] }) {
      const tokens = graph.op("Squeeze", [states, index(0)]);
      return { logits: await dense(graph.op(activation, [await dense(tokens, layer)]), "classifier") };
    },
  },
  reader: {
    firstTokenOnly: false,
    async outputs({ graph, states, index, dense }) {
      const logits = await dense(graph.op("Squeeze", [states, index(0)]), "qa_outputs");
      const column = (place: number) => graph.op("Gather", [logits, index(place, [])], { axis: 1 });
      return { start_logits: column(0), end_logits: column(1) };
    },
  },
};
