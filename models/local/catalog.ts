import { resolve } from "node:path";

export type Role = "embedder" | "reader" | "reranker";

export interface HubFile {
  file: string;
  bytes: number;
  sha256: string;
}

export interface HubModel {
  repository: string;
  /** The commit that holds these files. Default: `main`. */
  commit?: string;
  tokenizer: HubFile;
  weights: HubFile;
  /** For safetensors weights: the facts of config.json that their shapes do not tell. */
  config?: Record<string, unknown>;
}

export const defaults: Record<Role, HubModel> = {
  embedder: {
    repository: "Xenova/all-MiniLM-L6-v2",
    commit: "751bff37182d3f1213fa05d7196b954e230abad9",
    tokenizer: {
      file: "tokenizer.json",
      bytes: 711_661,
      sha256: "da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0",
    },
    weights: {
      file: "onnx/model_quantized.onnx",
      bytes: 22_972_370,
      sha256: "afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1",
    },
  },
  reader: {
    repository: "deepset/tinyroberta-squad2",
    commit: "12b287c9df677e28b07f0a023850dba68c997dbf",
    tokenizer: {
      file: "tokenizer.json",
      bytes: 1_355_881,
      sha256: "33465117406b9007673e8ba283f7f1383d9b5094df947481af60eec94ed7d7bd",
    },
    weights: {
      file: "model.safetensors",
      bytes: 326_133_904,
      sha256: "39955cbf5f636762a2ef642b718c8c6e172d153c94a13de40b37efd00822cd80",
    },
    config: { model_type: "roberta", num_attention_heads: 12, num_hidden_layers: 6, layer_norm_eps: 1e-5 },
  },
  reranker: {
    repository: "cross-encoder/ms-marco-MiniLM-L6-v2",
    commit: "233902d25c440f23af6f7d6e94d2946bac0bee0a",
    tokenizer: {
      file: "tokenizer.json",
      bytes: 711_396,
      sha256: "d241a60d5e8f04cc1b2b3e9ef7a4921b27bf526d9f6050ab90f9267a1f9e5c66",
    },
    weights: {
      file: "model.safetensors",
      bytes: 90_870_598,
      sha256: "821d1aa69520101d6e0737f78a042ae25b19e5cb9160701909d10434f4aeb0ae",
    },
    config: { model_type: "bert", num_attention_heads: 12, num_hidden_layers: 6 },
  },
};

/** The user's folder for a role, from an option or else the environment. `undefined` means the default model. */
export function chosenFolder(role: Role, option?: string): string | undefined {
  const folder = option ?? process.env[`RECOLLECT_${role.toUpperCase()}`];
  return folder ? resolve(folder) : undefined;
}
