import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';

it('gives short compile errors that name the fault', () => {
  const file = fileURLToPath(new URL('./in-memory.ts', import.meta.url));
  const source = `
    import { createRegistry } from '../../src/index.js';
    const registry = createRegistry().register('user', { age: 1, address: { city: '' } }).derive('admin', 'user', {});
    registry.create('usr');
    registry.create('user', { address: { ctiy: '' } });
    registry.create('user', { age: '1' });`;
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name.endsWith('in-memory.ts') ? source : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const messages = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(messages).toEqual([
    expect.stringContaining(`'"user" | "admin"'`),
    expect.stringContaining("'ctiy' does not exist"),
    expect.stringContaining("'string' is not assignable to type 'number"),
  ]);
  expect(Math.max(...messages.map(({ length }) => length))).toBeLessThan(200);
});
