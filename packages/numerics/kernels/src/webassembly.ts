// The part of the WebAssembly API in use. TypeScript declares it only along with the whole DOM.

export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

export type WasmExports = Record<string, (...values: number[]) => void>;

interface Api {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (
    module: object,
    imports: { env: { memory: WasmMemory } },
  ) => { exports: WasmExports };
}

export const wasm = (globalThis as unknown as { WebAssembly: Api }).WebAssembly;
