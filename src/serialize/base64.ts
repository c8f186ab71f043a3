/** Small enough to pass as arguments, and a multiple of three so that the pieces join. */
const CHUNK = 3 * 4096;

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let from = 0; from < bytes.length; from += CHUNK) {
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(from, from + CHUNK)));
  }
  return text;
}

/** Throws on text that is not base64. */
export function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
