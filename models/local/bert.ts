import { z } from "zod";
import type { Role } from "./catalog.js";
import { heads } from "./heads.js";
import { FLOAT, Graph } from "./onnx.js";
import type { Weight, Weights } from "./safetensors.js";

/** Part of every converted file's cache key. Raise it with any change to the graph. */
export const GRAPH_VERSION = 2;

const Count = z.int().positive();
const Gelu = z.literal("gelu").optional();

/** What config.json must say, and where each family keeps its weights. */
export const Architecture = z
  .discriminatedUnion(
    "model_type",
    [
      z.object({
        model_type: z.literal(["bert", "roberta"]),
        num_attention_heads: Count,
        num_hidden_layers: Count,
        layer_norm_eps: z.number().optional(),
        hidden_act: Gelu,
        position_embedding_type: z.literal("absolute").optional(),
      }),
      z.object({ model_type: z.literal("distilbert"), n_heads: Count, n_layers: Count, activation: Gelu }),
    ],
    { error: "only bert, distilbert and roberta are converted; export others to ONNX" },
  )
  .transform((config) =>
    config.model_type !== "distilbert"
      ? {
          heads: config.num_attention_heads,
          layers: config.num_hidden_layers,
          epsilon: config.layer_norm_eps ?? 1e-12,
          // RoBERTa numbers positions from after its padding token.
          firstPosition: config.model_type === "roberta" ? 2 : 0,
          layer: "encoder.layer",
          attention: ["attention.self.query", "attention.self.key", "attention.self.value"] as const,
          merge: ["attention.output.dense", "attention.output.LayerNorm"] as const,
          feedForward: ["intermediate.dense", "output.dense", "output.LayerNorm"] as const,
          pooler: ["pooler.dense", "Tanh"] as const,
        }
      : {
          heads: config.n_heads,
          layers: config.n_layers,
          epsilon: 1e-12,
          firstPosition: 0,
          layer: "transformer.layer",
          attention: ["attention.q_lin", "attention.k_lin", "attention.v_lin"] as const,
          merge: ["attention.out_lin", "sa_layer_norm"] as const,
          feedForward: ["ffn.lin1", "ffn.lin2", "output_layer_norm"] as const,
          pooler: ["pre_classifier", "Relu"] as const,
        },
  );
export type Architecture = z.output<typeof Architecture>;

/** CPUs without VNNI add pairs of 8-bit products in 16 bits, which larger weights would overflow. */
const PRODUCT_RANGE = 63;
const TABLE_RANGE = 127;

/** Rounds a matrix to whole numbers within ±`range`, with a scale for each row. */
function quantize({ shape: [rows = 0, columns = 0], values }: Weight, range: number, layout: "rows" | "transposed") {
  const numbers = new Int8Array(values.length);
  const scales = new Float32Array(rows);
  const [rowStep, columnStep] = layout === "rows" ? [columns, 1] : [1, rows];
  for (let row = 0; row < rows; row++) {
    const source = values.subarray(row * columns, (row + 1) * columns);
    let largest = 0;
    for (let i = 0; i < columns; i++) largest = Math.max(largest, Math.abs(source[i] ?? 0));
    const scale = largest / range || 1;
    scales[row] = scale;
    for (let i = 0; i < columns; i++) numbers[row * rowStep + i * columnStep] = Math.round((source[i] ?? 0) / scale);
  }
  return { numbers, scales, rows, columns };
}

/** An 8-bit ONNX model of a BERT, DistilBERT or RoBERTa encoder with the role's head. It takes one unpadded input at a time. */
export async function bertGraph(weights: Weights, architecture: Architecture, role: Role): Promise<Uint8Array[]> {
  const { layers, layer, attention, merge, feedForward, pooler } = architecture;
  const head = heads[role];
  const epsilon = { float: architecture.epsilon };
  const graph = new Graph();
  const index = (value: number, shape = [1]) => graph.constant(BigInt64Array.of(BigInt(value)), shape);
  const exact = async (name: string) => {
    const { values, shape } = await weights.read(name);
    return graph.constant(values, shape);
  };
  const affine = async (name: string) => [await exact(`${name}.weight`), await exact(`${name}.bias`)];
  const exactDense = async (x: string, name: string) => graph.op("Gemm", [x, ...(await affine(name))], { transB: 1 });
  const product = async (x: string, name: string, ...bias: string[]) => {
    const weight = await weights.read(`${name}.weight`);
    const { numbers, scales, rows, columns } = quantize(weight, PRODUCT_RANGE, "transposed");
    const matrix = [graph.constant(numbers, [columns, rows]), graph.constant(scales)];
    return graph.op("com.microsoft.DynamicQuantizeMatMul", [x, ...matrix, "", ...bias]);
  };
  const dense = async (x: string, name: string) => product(x, name, await exact(`${name}.bias`));
  // The runtime rounds all tokens on one scale. In feed-forward layers a few tokens have huge activations, which
  // would flatten the rest, so each token is brought to the same range first. That halves the reader's error.
  const denseByToken = async (x: string, name: string) => {
    const peak = graph.op("ReduceMax", [graph.op("Abs", [x])], { axes: [2] });
    const range = graph.op("Max", [peak, graph.constant(Float32Array.of(1e-6))]);
    const scaled = await product(graph.op("Div", [x, range]), name);
    return graph.op("Add", [graph.op("Mul", [scaled, range]), await exact(`${name}.bias`)]);
  };
  const addAndNorm = async (x: string, skip: string, name: string) =>
    graph.op("com.microsoft.SkipLayerNormalization", [x, skip, ...(await affine(name))], { epsilon });

  async function embeddings(): Promise<string> {
    const ids = graph.input("input_ids");
    const table = quantize(await weights.read("embeddings.word_embeddings.weight"), TABLE_RANGE, "rows");
    const numbers = graph.op("Gather", [graph.constant(table.numbers, [table.rows, table.columns]), ids]);
    const scales = graph.op("Gather", [graph.constant(table.scales, [table.rows, 1]), ids]);
    const words = graph.op("Mul", [graph.op("Cast", [numbers], { to: FLOAT }), scales]);
    const first = index(architecture.firstPosition);
    const end = graph.op("Add", [graph.op("Shape", [ids], { start: 1 }), first]);
    const positions = graph.op("Slice", [await exact("embeddings.position_embeddings.weight"), first, end]);
    let sum = graph.op("Add", [words, positions]);
    const types = "embeddings.token_type_embeddings.weight";
    if (weights.has(types)) {
      sum = graph.op("Add", [sum, graph.op("Gather", [await exact(types), graph.input("token_type_ids")])]);
    }
    return graph.op("LayerNormalization", [sum, ...(await affine("embeddings.LayerNorm"))], { epsilon });
  }

  let states = await embeddings();
  for (let n = 0; n < layers; n++) {
    const at = (name: string) => `${layer}.${n}.${name}`;
    const firstOnly = head.firstTokenOnly && n === layers - 1;
    const x = firstOnly ? graph.op("Gather", [states, index(0)], { axis: 1 }) : states;
    const query = await dense(x, at(attention[0]));
    const key = await dense(states, at(attention[1]));
    const value = await dense(states, at(attention[2]));
    const context = graph.op("com.microsoft.MultiHeadAttention", [query, key, value], {
      num_heads: architecture.heads,
    });
    const merged = await addAndNorm(await dense(context, at(merge[0])), x, at(merge[1]));
    const wide = graph.op("com.microsoft.Gelu", [await denseByToken(merged, at(feedForward[0]))]);
    states = await addAndNorm(await denseByToken(wide, at(feedForward[1])), merged, at(feedForward[2]));
  }

  const outputs = await head.outputs({ graph, states, index, dense: exactDense, pooler });
  for (const [name, value] of Object.entries(outputs)) graph.output(name, value);
  return graph.serialize();
}
