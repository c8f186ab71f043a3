import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const src = new URL('../../src/', import.meta.url);
const mainLayers = ['errors', 'kinds', 'rules', 'clone', 'blueprint', 'cloner', 'registry'];
const layers = [...mainLayers, 'serialize', 'class-transformer', 'testing'];

function importsOf(folder) {
  return readdirSync(new URL(folder, src)).flatMap((file) => {
    const text = readFileSync(new URL(`${folder}/${file}`, src), 'utf8');
    return [...text.matchAll(/^(?:import|}).* from '(?!\.\/)((?:\.\.\/)?[^/']+)/gm)].map(
      ([, name]) => name,
    );
  });
}

it('lists every folder', () => {
  expect(readdirSync(src).sort()).toEqual([...layers, 'index.ts'].sort());
});

it.each(layers)('lets %s import only from the folders above it', (folder) => {
  const above = layers.slice(0, layers.indexOf(folder)).map((name) => `../${name}`);
  const isAllowed = (name) =>
    name.startsWith('../') ? above.includes(name) : !mainLayers.includes(folder);
  expect(importsOf(folder).filter((name) => !isAllowed(name))).toEqual([]);
});

it("keeps the harness apart from the engine's kinds, walks and builders", () => {
  expect(new Set(importsOf('testing'))).toEqual(
    new Set(['../errors', '../rules', '../cloner', '../registry', 'fast-check']),
  );
});
