interface ProcessWithUtil {
  getBuiltinModule?(name: 'node:util'): { types: { isProxy(value: unknown): boolean } };
}

/** The language cannot tell. Node can, from 20.16 on, and so can Bun and Deno. */
export function isProxy(value: object): boolean {
  const host = Reflect.get(globalThis, 'process') as ProcessWithUtil | undefined;
  return host?.getBuiltinModule?.('node:util').types.isProxy(value) ?? false;
}
