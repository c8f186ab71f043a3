import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const src = new URL('../../src/', import.meta.url);
// biome-ignore format: a list.
const mainLayers = ['errors', 'kinds', 'code', 'rules', 'walk', 'clone', 'blueprint', 'cloner', 'overrides', 'builds', 'registry'];
const layers = [...mainLayers, 'serialize', 'class-transformer', 'testing'];

/** By file, as `folder/name.ts`: the files and the packages that it imports, also for types alone. */
const imports = new Map(
  readdirSync(src, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      const url = new URL(file, src);
      const names = readFileSync(url, 'utf8').matchAll(/^(?:import|export|}).* from '([^']+)'/gm);
      const fileOf = (name) => new URL(name, url).href.slice(src.href.length).replace(/js$/, 'ts');
      return [
        fileOf(url),
        [...names].map(([, name]) => (name.startsWith('.') ? fileOf(name) : name)),
      ];
    }),
);

const folderOf = (file) => file.split('/')[0];

/** The other folders and the packages that a folder imports. */
function importsOf(folder) {
  const names = [...imports].flatMap(([file, names]) => (folderOf(file) === folder ? names : []));
  const imported = names.map((name) => (imports.has(name) ? folderOf(name) : name));
  return [...new Set(imported)].filter((name) => name !== folder);
}

/** One circle for each import that leads back to a file on the way to it. */
function circlesIn(graph) {
  const circles = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

it('lists every folder', () => {
  expect([...layers, 'index.ts']).toEqual(expect.arrayContaining(readdirSync(src)));
});

it.each(layers)('lets %s import only from the folders above it', (folder) => {
  const above = layers.slice(0, layers.indexOf(folder));
  const isAllowed = (name) =>
    layers.includes(name)
      ? above.includes(name)
      : !mainLayers.includes(folder) || name === 'js-tokens';
  expect(importsOf(folder).filter((name) => !isAllowed(name))).toEqual([]);
});

it("keeps the harness apart from the engine's kinds, walks and builders", () => {
  const engine = ['kinds', 'walk', 'clone', 'blueprint'];
  expect(importsOf('testing').filter((name) => engine.includes(name))).toEqual([]);
});

it('has no import that runs in a circle', () => {
  expect(circlesIn(new Map(Object.entries({ a: ['b'], b: ['a'] })))).toEqual(['a → b → a']);
  expect(circlesIn(imports)).toEqual([]);
});
