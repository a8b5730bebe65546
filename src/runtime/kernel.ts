/** A WebAssembly module embedded in the bundle, compiled when first used. */
export class Kernel<Exports> {
  private module: WebAssembly.Module | undefined;
  private readonly instances = new WeakMap<WebAssembly.Memory, Exports>();

  constructor(private readonly base64: () => string) {}

  /** The module's functions, working on `memory`. */
  on(memory: WebAssembly.Memory): Exports {
    let exports = this.instances.get(memory);
    if (!exports) {
      this.module ??= new WebAssembly.Module(fromBase64(this.base64()));
      exports = new WebAssembly.Instance(this.module, { env: { memory } }).exports as Exports;
      this.instances.set(memory, exports);
    }
    return exports;
  }
}

function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  // The loop below runs cold, and takes longer than a small file does.
  if (globalThis.Buffer) return globalThis.Buffer.from(base64, 'base64');
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
