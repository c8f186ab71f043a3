// This build beside another, such as the last release's.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as thisBuild from 'protoclone';
import { measure } from './measure.mjs';

function actionsOf({ clone, cloneData, createCloner, createRegistry }, source) {
  const registered = (codegen) =>
    createRegistry({ cloner: createCloner({ codegen }) }).register('it', source);
  const [fast, portable] = [registered(true), registered(false)];
  return {
    create: () => fast.create('it'),
    portable: () => portable.create('it'),
    clone: () => clone(source),
    cloneData: () => cloneData(source),
    register: () => createRegistry().register('it', source),
  };
}

/** By call: how many times as fast this build is. */
export async function besideBuild({ make, isSet }, checkout) {
  const otherBuild = await import(pathToFileURL(join(checkout, 'dist/index.js')));
  const source = isSet ? make()[0] : make();
  const [ours, theirs] = [thisBuild, otherBuild].map((build) => actionsOf(build, source));
  const ratioOf = (call) => {
    const times = measure({ ours: ours[call], theirs: theirs[call] }, 400);
    return [call, times.theirs / times.ours];
  };
  return Object.fromEntries(Object.keys(ours).map(ratioOf));
}
