import { createHash } from "node:crypto";
import { open, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { RecollectError } from "../../core/errors.js";
import { type Architecture, bertGraph } from "./bert.js";
import { hasChecksum, sweep, writeWhole } from "./cache.js";
import type { Role } from "./catalog.js";
import { cannotWrite } from "./download.js";
import { readSafetensors } from "./safetensors.js";

/** The checksum that a converted model was written with, if it is there and still has it. */
export async function convertedSum(target: string): Promise<string | undefined> {
  await sweep(dirname(target));
  const expected = (await readFile(`${target}.sha256`, "utf8").catch(() => "")).trim();
  return expected && (await hasChecksum(target, expected)) ? expected : undefined;
}

/** Writes a model with its checksum beside it, and resolves to that. */
export async function writeConverted(target: string, pieces: readonly Uint8Array[]): Promise<string> {
  const model = Buffer.concat(pieces);
  const sum = createHash("sha256").update(model).digest("hex");
  await writeWhole(`${target}.sha256`, (out) => out.appendFile(`${sum}\n`));
  await writeWhole(target, (out) => out.appendFile(model));
  return sum;
}

/**
 * Writes the 8-bit ONNX form of a safetensors file to `target`, with its checksum beside it. The same weights always
 * give the same bytes, so the two files agree even when they come from two processes.
 */
export async function convert(source: string, target: string, architecture: Architecture, role: Role): Promise<string> {
  const file = await open(source);
  const pieces = await readSafetensors(file)
    .then((weights) => bertGraph(weights, architecture, role))
    .finally(() => file.close());
  try {
    return await writeConverted(target, pieces);
  } catch (cause) {
    const message = `Could not keep the converted ${role}: ${cannotWrite(dirname(target), cause)}`;
    throw new RecollectError("DOWNLOAD_FAILED", message, { cause });
  }
}
