interface Wasm {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
  Memory: new (pages: { initial: number }) => object;
}

/** Node's types leave WebAssembly out, and so does `node --jitless`. */
export const { WebAssembly: wasm } = globalThis as { WebAssembly?: Wasm };

/**
 * Whether one more WebAssembly memory can be made. Each reserves about 10 GB of addresses, which `ulimit -v` may
 * refuse. Node's `fetch` needs one, and ends the process if it gets none.
 */
export function hasRoomForWasm(): boolean {
  try {
    return wasm !== undefined && Boolean(new wasm.Memory({ initial: 1 }));
  } catch {
    return false;
  }
}
