import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const src = new URL('../../src/', import.meta.url);
// biome-ignore format: a list.
const mainLayers = ['errors', 'kinds', 'code', 'rules', 'walk', 'clone', 'blueprint', 'cloner', 'overrides', 'registry'];
const layers = [...mainLayers, 'serialize', 'class-transformer', 'testing'];

/** The other folders, as `../name`, and the packages that a folder imports. */
function importsOf(folder) {
  const files = readdirSync(new URL(folder, src), { recursive: true }).filter((file) =>
    file.endsWith('.ts'),
  );
  return files.flatMap((file) => {
    const url = new URL(`${folder}/${file}`, src);
    return [...readFileSync(url, 'utf8').matchAll(/^(?:import|}).* from '([^']+)'/gm)].flatMap(
      ([, name]) => {
        if (!name.startsWith('.')) return name;
        const [other] = new URL(name, url).href.slice(src.href.length).split('/');
        return other === folder ? [] : `../${other}`;
      },
    );
  });
}

it('lists every folder', () => {
  expect(readdirSync(src).sort()).toEqual([...layers, 'index.ts'].sort());
});

it.each(layers)('lets %s import only from the folders above it', (folder) => {
  const above = layers.slice(0, layers.indexOf(folder)).map((name) => `../${name}`);
  const isAllowed = (name) =>
    name.startsWith('../')
      ? above.includes(name)
      : !mainLayers.includes(folder) || name === 'js-tokens';
  expect(importsOf(folder).filter((name) => !isAllowed(name))).toEqual([]);
});

it("keeps the harness apart from the engine's kinds, walks and builders", () => {
  expect(new Set(importsOf('testing'))).toEqual(
    new Set(['../errors', '../code', '../rules', '../cloner', '../registry', 'fast-check']),
  );
});
