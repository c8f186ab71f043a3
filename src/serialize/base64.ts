/** Small enough to pass as arguments, and a multiple of three so that the pieces join. */
const CHUNK = 3 * 4096;

interface HostBuffer {
  from(text: string, encoding: 'base64'): Uint8Array & { toString(encoding: 'base64'): string };
  from(
    buffer: ArrayBufferLike,
    offset: number,
    length: number,
  ): { toString(encoding: 'base64'): string };
}

/** Where the host has one, it is many times as fast as `btoa` and `atob`. */
function hostBuffer(): HostBuffer | undefined {
  return Reflect.get(globalThis, 'Buffer') as HostBuffer | undefined;
}

export function toBase64(bytes: Uint8Array): string {
  const buffer = hostBuffer()?.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (buffer) return buffer.toString('base64');
  let text = '';
  for (let from = 0; from < bytes.length; from += CHUNK) {
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(from, from + CHUNK)));
  }
  return text;
}

/** Throws on text that is not base64. */
export function fromBase64(text: string): Uint8Array {
  // A Buffer skips what it cannot read, so it is trusted only if it gives the same text back.
  const buffer = hostBuffer()?.from(text, 'base64');
  if (buffer?.toString('base64') === text) return new Uint8Array(buffer);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
