/** Protocol buffer bytes, in pieces so that weights are never copied. Field numbers are those of onnx.proto. */
type Bytes = Uint8Array[];

function varint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = BigInt.asUintN(64, BigInt(value));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Uint8Array.of(...bytes, Number(rest));
}

const raw = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
const int = (field: number, value: number): Bytes => [varint(field << 3), varint(value)];
const float = (field: number, value: number): Bytes => [varint((field << 3) | 5), raw(Float32Array.of(value))];
const text = (field: number, value: string): Bytes => nested(field, [Buffer.from(value)]);

function nested(field: number, ...parts: Bytes[]): Bytes {
  const body = parts.flat();
  return [varint((field << 3) | 2), varint(body.reduce((sum, piece) => sum + piece.length, 0)), ...body];
}

export const FLOAT = 1;
const UINT8 = 2;
const INT8 = 3;
const INT64 = 7;
const EXTERNAL = 1;
const OPSET = 17;
const IR_VERSION = 8;
const CONTRIB = "com.microsoft";

type Attributes = Record<string, number | number[] | { float: number }>;

function attribute([name, value]: [string, Attributes[string]]): Bytes {
  if (typeof value === "number") return nested(5, text(1, name), int(3, value), int(20, 2));
  if (Array.isArray(value)) return nested(5, text(1, name), ...value.map((item) => int(8, item)), int(20, 7));
  return nested(5, text(1, name), float(2, value.float), int(20, 1));
}

/** Builds an ONNX model. Values are known by the names that the methods return. */
export class Graph {
  private readonly parts: Bytes[] = [];
  private values = 0;

  /** An input of token numbers, of shape [1, length]. */
  input(name: string): string {
    const shape = nested(2, nested(1, int(1, 1)), nested(1, text(2, "length")));
    this.parts.push(nested(11, text(1, name), nested(2, nested(1, int(1, INT64), shape))));
    return name;
  }

  output(name: string, value: string): void {
    this.parts.push(nested(1, text(1, value), text(2, name), text(4, "Identity")));
    this.parts.push(nested(12, text(1, name), nested(2, nested(1, int(1, FLOAT)))));
  }

  constant(values: Float32Array | Int8Array | BigInt64Array, shape = [values.length]): string {
    const name = `v${this.values++}`;
    const type = values instanceof Float32Array ? FLOAT : values instanceof Int8Array ? INT8 : INT64;
    const dims = shape.map((size) => int(1, size));
    this.parts.push(nested(5, ...dims, int(2, type), text(8, name), nested(9, [raw(values)])));
    return name;
  }

  /** Adds a node. One of the runtime's own operators is written "com.microsoft.Gelu". */
  op(operator: string, inputs: string[], attributes: Attributes = {}): string {
    const name = `v${this.values++}`;
    const domain = operator.startsWith(CONTRIB) ? CONTRIB : "";
    const kind = [text(4, operator.replace(`${CONTRIB}.`, "")), text(7, domain)];
    const sources = inputs.map((input) => text(1, input));
    this.parts.push(nested(1, ...sources, text(2, name), ...kind, ...Object.entries(attributes).map(attribute)));
    return name;
  }

  serialize(): Bytes {
    return [
      int(1, IR_VERSION),
      nested(7, text(2, "encoder"), ...this.parts),
      nested(8, text(1, ""), int(2, OPSET)),
      nested(8, text(1, CONTRIB), int(2, 1)),
    ].flat();
  }
}

/** A message's fields: the whole of each, and the value of a number or the content of anything else. */
function* fieldsOf(message: Uint8Array) {
  let at = 0;
  function readVarint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = message[at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  while (at < message.length) {
    const start = at;
    const key = readVarint();
    const kind = key & 7;
    const value = kind === 0 || kind === 2 ? readVarint() : kind === 1 ? 8 : 4;
    const content = message.subarray(at, kind === 0 ? at : at + value);
    at += content.length;
    yield { field: key >> 3, value, content, whole: message.subarray(start, at) };
  }
}

/** A smaller tensor is not worth a mapping of its own. */
const LARGE_BYTES = 100_000;

/**
 * The same model, whose large weights are references to where they lie in `model`, a file named `location`. Only
 * 8-bit ones are, since wider numbers may lie unaligned.
 */
export function withWeightsOutside(model: Uint8Array, location: string): Bytes {
  const within = (wanted: number, change: (content: Uint8Array) => Bytes) => (message: Uint8Array) =>
    [...fieldsOf(message)].flatMap(({ field, content, whole }) =>
      field === wanted ? nested(field, change(content)) : whole,
    );
  function tensor(message: Uint8Array): Bytes {
    const fields = [...fieldsOf(message)];
    const isNarrow = fields.some(({ field, value }) => field === 2 && (value === INT8 || value === UINT8));
    const data = fields.find(({ field }) => field === 9)?.content;
    if (!isNarrow || !data || data.length < LARGE_BYTES) return [message];
    const place = { location, offset: data.byteOffset - model.byteOffset, length: data.length };
    return [
      ...fields.filter(({ field }) => field !== 9 && field !== 14).map(({ whole }) => whole),
      ...Object.entries(place).flatMap(([key, value]) => nested(13, text(1, key), text(2, String(value)))),
      ...int(14, EXTERNAL),
    ];
  }
  return within(7, within(5, tensor))(model);
}
