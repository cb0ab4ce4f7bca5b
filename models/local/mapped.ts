import { access, constants, readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { convertedSum, writeConverted } from "./convert.js";
import { withWeightsOutside } from "./onnx.js";

/**
 * A faster way to open a cached ONNX model with this checksum. The runtime copies a model's weights several times as it
 * loads, unless they lie in another file, which it maps. So a small model that points into the real one is kept beside
 * it. That halves the time of loading and its memory. A read-only cache may have none.
 */
export async function mappedForm(path: string, sha256: string): Promise<string | undefined> {
  const mapped = `${path}.${sha256.slice(0, 16)}.mapped`;
  if (await convertedSum(mapped)) return mapped;
  try {
    await access(dirname(path), constants.W_OK);
    await writeConverted(mapped, withWeightsOutside(await readFile(path), basename(path)));
    return mapped;
  } catch {
    return undefined;
  }
}
