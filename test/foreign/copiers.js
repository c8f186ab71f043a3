import { clone, cloneData, createCloner, createRegistry } from '../../dist/index.js';

function hot(value) {
  const make = createCloner().compile(value);
  for (let count = 0; count < 102; count++) make();
  return make();
}

/** The ways of copying that each row must hold in, by name. */
export const copiers = Object.entries({
  clone,
  cloneData,
  'a cold template': (value) => createCloner().compile(value)(),
  'a hot template': hot,
  'an override': (value) =>
    createRegistry().register('box', { value: null }).create('box', { value }).value,
});
