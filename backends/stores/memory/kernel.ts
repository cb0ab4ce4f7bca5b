/**
 * Integer dot products with SIMD, which JavaScript has only through WebAssembly. The module is one function, spelled
 * out here by the opcodes of the WebAssembly 2.0 specification, so that there is no binary to build or to trust.
 */

import { hasRoomForWasm, wasm } from "../../../core/webassembly.js";

/** Bytes that one instruction reads. A row's width must be a multiple of it. */
export const LANES = 16;

const [I32, V128] = [0x7f, 0x7b];
/** Rows that are read side by side. They share each load of the query, and memory serves several streams faster than one. */
const STRANDS = 4;
// Six arguments, which are addresses and counts of bytes. The locals follow: two numbers, two vectors of the query, and the sums.
const [ROWS, END, WIDTH, OUT, ROWS_APART, OUT_APART, AXIS, AT, QUERY] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const SUMS = Array.from({ length: STRANDS }, (_, strand) => QUERY + 2 + strand);

type Code = number[];
const get = (local: number) => [0x20, local];
const set = (local: number, value: Code) => [...value, 0x21, local];
const small = (value: number) => [0x41, value];
const add = (a: Code, b: Code) => [...a, ...b, 0x6a];
const repeatWhileLess = (a: Code, b: Code, ...body: Code[]) => [
  0x03,
  0x40,
  ...body.flat(),
  ...a,
  ...b,
  0x49,
  0x0d,
  0,
  0x0b,
];
const store = (address: Code, value: Code) => [...address, ...value, 0x36, 2, 0];

const splat = (value: Code) => [...value, 0xfd, 0x11];
const lane = (vector: Code, index: number) => [...vector, 0xfd, 0x1b, index];
const loadShorts = (address: Code, offset: number) => [...address, 0xfd, 0x00, 0, offset];
const loadBytesAsShorts = (address: Code, offset: number) => [...address, 0xfd, 0x01, 0, offset];
const multiplyPairs = (a: Code, b: Code) => [...a, ...b, 0xfd, 0xba, 0x01];
const addLanes = (a: Code, b: Code) => [...a, ...b, 0xfd, 0xae, 0x01];

/** Eight of a row's bytes times eight of the query's 16-bit numbers. */
const products = (row: Code, half: 0 | 1) => multiplyPairs(loadBytesAsShorts(row, 8 * half), get(QUERY + half));

const total = (sum: number) => [0, 1, 2, 3].map((index) => lane(get(sum), index)).reduce(add);

/** Each strand walks its own part of the rows, and writes to its own part of the output. The query begins at address 0. */
const everyRow = repeatWhileLess(
  get(ROWS),
  get(END),
  ...SUMS.map((sum) => set(sum, splat(small(0)))),
  set(AXIS, small(0)),
  repeatWhileLess(
    get(AXIS),
    get(WIDTH),
    ...[0, 1].map((half) => set(QUERY + half, loadShorts(add(get(AXIS), get(AXIS)), 16 * half))),
    set(AT, add(get(ROWS), get(AXIS))),
    ...SUMS.flatMap((sum) => [
      set(sum, addLanes(get(sum), addLanes(products(get(AT), 0), products(get(AT), 1)))),
      set(AT, add(get(AT), get(ROWS_APART))),
    ]),
    set(AXIS, add(get(AXIS), small(LANES))),
  ),
  set(AT, get(OUT)),
  ...SUMS.flatMap((sum) => [store(get(AT), total(sum)), set(AT, add(get(AT), get(OUT_APART)))]),
  set(OUT, add(get(OUT), small(4))),
  set(ROWS, add(get(ROWS), get(WIDTH))),
);

/** Every size here is below 2¹⁴, and two bytes of LEB128 can spell any such. */
const twoBytes = (size: number) => [(size & 0x7f) | 0x80, size >> 7];
const sized = (bytes: Code) => [...twoBytes(bytes.length), ...bytes];
const name = (text: string) => sized([...Buffer.from(text)]);
const section = (id: number, ...entries: Code[]) => [id, ...sized([entries.length, ...entries.flat()])];
const [TYPES, FUNCTIONS, MEMORIES, EXPORTS, BODIES] = [1, 3, 5, 7, 10];
/**
 * 8 MB, which takes no room until it is written to. A memory never grows: that detaches its buffer, after which V8
 * checks every read of every typed array in the process.
 */
const PAGES = 128;

const MODULE = Uint8Array.from([
  ...Buffer.from("\0asm\x01\0\0\0"),
  ...section(TYPES, [0x60, 6, I32, I32, I32, I32, I32, I32, 0]),
  ...section(FUNCTIONS, [0]),
  ...section(MEMORIES, [0, ...twoBytes(PAGES)]),
  ...section(EXPORTS, [...name("run"), 0, 0], [...name("memory"), 2, 0]),
  ...section(BODIES, sized([2, 2, I32, 2 + STRANDS, V128, ...everyRow, 0x0b])),
]);

interface Exports {
  run(rows: number, end: number, width: number, out: number, rowsApart: number, outApart: number): void;
  memory: { buffer: ArrayBuffer };
}

/** Rows of 8-bit numbers, kept where the kernel reads them: after the query, and before the products. */
export interface Block {
  capacity: number;
  row(index: number): Int8Array;
  /** The products of the first `count` rows with a query. They hold until the next call. */
  dots(query: Int16Array, count: number): Int32Array;
}

let compiled: object | undefined;

/** `undefined` where WebAssembly or its SIMD is switched off, or short of address space. Search is then slower, and the same. */
export function newBlock(width: number): Block | undefined {
  if (!wasm?.validate(MODULE) || !hasRoomForWasm()) return undefined;
  compiled ??= new wasm.Module(MODULE);
  const { run, memory } = new wasm.Instance(compiled).exports as Exports;
  // A faster search is not worth the last memory, which `fetch` cannot do without.
  if (!hasRoomForWasm()) return undefined;
  const { buffer } = memory;
  const addressOf = (index: number) => 2 * width + index * width;
  const capacity = STRANDS * Math.floor((buffer.byteLength - addressOf(0)) / (width + 4) / STRANDS);
  return {
    capacity,
    row: (index) => new Int8Array(buffer, addressOf(index), width),
    dots(query, count) {
      new Int16Array(buffer, 0, width).set(query);
      const each = Math.ceil(count / STRANDS);
      run(addressOf(0), addressOf(each), width, addressOf(capacity), each * width, each * 4);
      return new Int32Array(buffer, addressOf(capacity), count);
    },
  };
}
