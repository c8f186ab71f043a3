// How the time for many names grows with their number.
import { createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { median } from './measure.mjs';

class Monster {
  health = 10;
  position = { x: 0, y: 0 };
}

const monster = (health) => ({ health, position: { x: 0, y: 0 } });
const namesUpTo = (count) => Array.from({ length: count }, (_, n) => `monster ${n}`);

/** Every second name is a variant of the one before it. */
function registryOf(names) {
  const registry = createRegistry();
  for (const [n, name] of names.entries()) {
    if (n % 2) registry.derive(name, names[n - 1], { position: { x: n } });
    else registry.register(name, monster(n));
  }
  return registry;
}

/** Each takes the names, and gives the action to time. */
export const nameOperations = {
  '`update` of each': (names) => {
    const registry = registryOf(names);
    return () => names.map((name) => registry.update(name, monster(1)));
  },
  '`unregister` of each': (names) => {
    const registry = registryOf(names);
    return () => names.map((name) => registry.unregister(name));
  },
  '`save`': (names) => {
    const registry = registryOf(names);
    return () => createSerializer().save(registry);
  },
  '`load`': (names) => {
    const text = createSerializer().save(registryOf(names));
    return () => createSerializer().load(text);
  },
  '`registerConfig`': (names) => {
    const entryOf = (n) =>
      n % 2
        ? { extends: names[n - 1], value: { position: { x: n } } }
        : { class: 'Monster', value: { health: n } };
    const text = JSON.stringify(Object.fromEntries(names.map((name, n) => [name, entryOf(n)])));
    return () => registerConfig(createRegistry(), text, { classes: { Monster }, strict: true });
  },
};

/** The median of three runs, after some on 30,000 names in all to warm up. In milliseconds. */
export function timeForNames(operation, count) {
  const run = () => {
    const action = nameOperations[operation](namesUpTo(count));
    globalThis.gc();
    const start = performance.now();
    action();
    return performance.now() - start;
  };
  for (let done = 0; done < 30_000; done += count) run();
  return median([run(), run(), run()]);
}
