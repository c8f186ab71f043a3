// `register` beside that of another build, such as the last release's.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as thisBuild from 'protoclone';
import { measure } from './measure.mjs';
import { bytesEach } from './memory.mjs';

export async function registerCost({ make, isSet, isSmall }, checkout) {
  const otherBuild = await import(pathToFileURL(join(checkout, 'dist/index.js')));
  const source = isSet ? make()[0] : make();
  const actions = {
    ours: () => thisBuild.createRegistry().register('it', source),
    theirs: () => otherBuild.createRegistry().register('it', source),
  };
  const times = measure(actions, 400);
  const count = isSmall || isSet ? 2000 : 5;
  return {
    time: times.ours / times.theirs,
    bytes: bytesEach(actions.ours, count) / bytesEach(actions.theirs, count),
  };
}
