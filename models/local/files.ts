import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { RecollectError } from "../../core/errors.js";
import { Architecture, GRAPH_VERSION } from "./bert.js";
import { cacheFolder, checksum, hasChecksum, withScratch } from "./cache.js";
import { defaults, type HubFile, type Role } from "./catalog.js";
import { convert, convertedSum } from "./convert.js";
import { downloadFromHub } from "./download.js";
import { readJson } from "./json.js";
import { mappedForm } from "./mapped.js";

export interface ModelFiles {
  tokenizer: string;
  weights: string;
  /** A form of `weights` that opens faster. */
  mapped?: string;
  /** Whether `weights` is a graph that we wrote. */
  converted?: boolean;
}

/** In order of preference. */
const WEIGHTS = [
  "onnx/model_quantized.onnx",
  "model_quantized.onnx",
  "onnx/model.onnx",
  "model.onnx",
  "model.safetensors",
];

export const badFolder = (role: Role, folder: string, problem: string, cause?: unknown): RecollectError =>
  new RecollectError(
    "INVALID_INPUT",
    `The ${role} folder ${folder} cannot be used: ${problem}. It should hold a model like ${defaults[role].repository}.`,
    { cause },
  );

/** The model files in a user's folder. */
export async function findFiles(role: Role, folder: string): Promise<ModelFiles> {
  const info = (file: string) => stat(join(folder, file)).catch(() => undefined);
  const first = async (names: string[]) => {
    for (const name of names) if ((await info(name))?.isFile()) return join(folder, name);
    throw badFolder(role, folder, `it has no ${names.join(" or ")}`);
  };
  if (!(await info("."))?.isDirectory()) throw badFolder(role, folder, "there is no such folder");
  return { tokenizer: await first(["tokenizer.json"]), weights: await first(WEIGHTS) };
}

/** A role's tokenizer and ONNX graph, downloaded and converted if need be. */
export const runnableFiles = (role: Role, folder: string | undefined): Promise<ModelFiles> =>
  folder ? fromFolder(role, folder) : fromHub(role);

async function fromFolder(role: Role, folder: string): Promise<ModelFiles> {
  const files = await findFiles(role, folder);
  if (files.weights.endsWith(".onnx")) return files;
  const architecture = await readJson(join(folder, "config.json"), Architecture);
  const source = JSON.stringify([architecture, await checksum(files.weights)]);
  const key = createHash("sha256").update(source).digest("hex").slice(0, 16);
  const weights = join(cacheFolder(), "converted", `${role}-${key}-v${GRAPH_VERSION}.onnx`);
  const sum = (await convertedSum(weights)) ?? (await convert(files.weights, weights, architecture, role));
  return { ...files, weights, mapped: await mappedForm(weights, sum), converted: true };
}

function homeOf(role: Role): string {
  const { repository, config } = defaults[role];
  return join(cacheFolder(), "models", basename(repository) + (config ? `-int8-v${GRAPH_VERSION}` : ""));
}

/** Whether a role's default model is ready in the cache. */
export async function isDownloaded(role: Role): Promise<boolean> {
  const { tokenizer, weights, config } = defaults[role];
  const has = ({ file, sha256 }: HubFile) => hasChecksum(join(homeOf(role), file), sha256);
  if (!(await has(tokenizer))) return false;
  return config ? (await convertedSum(join(homeOf(role), "model.onnx"))) !== undefined : has(weights);
}

async function fromHub(role: Role): Promise<ModelFiles> {
  const { repository, commit, tokenizer, weights, config } = defaults[role];
  const home = homeOf(role);
  const get = ({ file, ...expected }: HubFile, path = join(home, file)) =>
    downloadFromHub({ repository, commit, file }, path, { ...expected, label: `the ${role} (${repository})` });
  const files = { tokenizer: await get(tokenizer) };
  if (!config) {
    const path = await get(weights);
    return { ...files, weights: path, mapped: await mappedForm(path, weights.sha256) };
  }
  const graph = join(home, "model.onnx");
  // The original is four times the size, and is not kept.
  const fetchAndConvert = async (scratch: string) =>
    convert(await get(weights, scratch), graph, Architecture.parse(config), role);
  const sum = (await convertedSum(graph)) ?? (await withScratch(home, fetchAndConvert));
  return { ...files, weights: graph, mapped: await mappedForm(graph, sum), converted: true };
}
