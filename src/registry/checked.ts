import { conditionalRules } from '../builds/fixes.js';
import { type BuildPair, type PairedBuilds, pairBuilds } from '../builds/pairing.js';
import { copyGraph } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import { attempt, isFunction, isObject } from '../kinds/reflection.js';
import { type Fix, listFixes } from '../rules/advice.js';
import { alsoSharing, type Settings } from '../rules/settings.js';
import { pathOf } from '../walk/trail.js';

/** A rule is trusted with all that it copies, and with a function that it has made anew. */
function firstFault({ pairs }: PairedBuilds): BuildPair | undefined {
  return pairs.find(
    ({ mismatch, isUnderRule, first, copy }) =>
      mismatch &&
      !isUnderRule &&
      !(mismatch.sort === 'function' && isFunction(copy) && copy !== first),
  );
}

function uncopyable(name: string, fault: BuildPair, settings: Settings): CloneError {
  const path = pathOf(fault.place);
  const subject = isObject(fault.first) && isObject(fault.second) ? fault : fault.holder;
  const factory: Fix = [`registerFactory(${show(name)}, build)`, 'the builder runs for each copy'];
  const fixes = listFixes([factory, ...conditionalRules(subject, settings)]);
  const message = `Two builds of ${show(name)} show that it cannot be copied${at(path)}: ${fault.mismatch?.problem}.`;
  return new CloneError('UNCOPYABLE', `${message}\nUse one of these:\n${fixes}`, path);
}

/** Builds twice. Gives the first build, and settings that share all that both builds hold. */
export function buildChecked(
  name: string,
  build: () => unknown,
  settings: Settings,
): [unknown, Settings] {
  const [first, second] = [1, 2].map(() => callNow(name, 'builder', build));
  const pair = (copy?: unknown): PairedBuilds => {
    try {
      return pairBuilds(first, second, settings, { copy });
    } catch (cause) {
      const message = `Cannot read what the builder of ${show(name)} made (${reasonOf(cause)}).\nUse registerFactory, which copies nothing.`;
      throw new CloneError('UNCOPYABLE', message, '', { cause });
    }
  };
  const paired = pair();
  const withConstants = alsoSharing(settings, paired.constants);
  let fault = firstFault(paired);
  // An `afterCopy` or a copy function may give each copy a function of its own. Only a copy can tell.
  if (fault?.mismatch?.sort === 'function')
    fault = firstFault(pair(attempt(() => copyGraph(first, withConstants))));
  if (fault) throw uncopyable(name, fault, settings);
  return [first, withConstants];
}
