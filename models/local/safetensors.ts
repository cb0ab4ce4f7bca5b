import type { FileHandle } from "node:fs/promises";
import { z } from "zod";

export interface Weight {
  shape: number[];
  values: Float32Array;
}

export interface Weights {
  has(name: string): boolean;
  read(name: string): Promise<Weight>;
}

const Size = z.int().nonnegative();
const Entry = z.object({ dtype: z.string(), shape: z.array(Size), data_offsets: z.tuple([Size, Size]) });

/** The format's own limit. */
const LARGEST_HEADER = 100_000_000;

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  return (bits >> 15 ? -1 : 1) * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

const decoders: Record<string, (bytes: ArrayBuffer) => Float32Array> = {
  F32: (bytes) => new Float32Array(bytes),
  F16: (bytes) => new Float32Array(new Uint16Array(bytes)).map(fromHalf),
  BF16: (bytes) => new Float32Array(new Uint32Array(new Uint16Array(bytes)).map((bits) => bits << 16).buffer),
};

/** Checkpoints differ in their prefix, and old ones call a layer norm's weights gamma and beta. */
const plainName = (name: string) =>
  name
    .replace(/^(?:bert|distilbert|roberta)\./, "")
    .replace(/\.gamma$/, ".weight")
    .replace(/\.beta$/, ".bias");

/** Reads a .safetensors file one tensor at a time. */
export async function readSafetensors(file: FileHandle): Promise<Weights> {
  const { size } = await file.stat();
  const damaged = () => new Error("model.safetensors is cut short or is not a safetensors file");
  const slice = async (start: number, end: number) => {
    if (end > size || end < start) throw damaged();
    const bytes = new Uint8Array(end - start);
    if ((await file.read(bytes, 0, bytes.length, start)).bytesRead < bytes.length) throw damaged();
    return bytes.buffer;
  };
  const dataStart = 8 + Number(new DataView(await slice(0, 8)).getBigUint64(0, true));
  if (dataStart > LARGEST_HEADER) throw damaged();
  const header: object = JSON.parse(Buffer.from(await slice(8, dataStart)).toString());
  const entries = new Map(
    Object.entries(header).map(([name, entry]) => [plainName(name), Entry.safeParse(entry).data]),
  );
  return {
    has: (name) => entries.has(name),
    async read(name) {
      const entry = entries.get(name);
      if (!entry) throw new Error(`model.safetensors has no ${name}`);
      const { dtype, shape, data_offsets } = entry;
      const values = decoders[dtype]?.(await slice(dataStart + data_offsets[0], dataStart + data_offsets[1]));
      if (!values) throw new Error(`${name} is ${dtype}, and only F32, F16 and BF16 are read`);
      if (values.length !== shape.reduce((a, b) => a * b, 1)) throw damaged();
      return { shape, values };
    },
  };
}
