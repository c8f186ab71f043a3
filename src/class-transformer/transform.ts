import {
  type ClassTransformOptions,
  instanceToPlain,
  plainToClassFromExist,
  plainToInstance,
} from 'class-transformer';
import { snapshotOf } from '../clone/copy-maker.js';
import { defaultSettings, type Settings } from '../rules/settings.js';
import { blankOf, Decorators } from './decorators.js';
import { eachPair, isPlain } from './pairs.js';
import { type Staging, StandIns } from './stand-ins.js';

/** How plain data is to become an instance. */
export interface Transforming {
  readonly options: ClassTransformOptions | undefined;
  /** Whether to convert only the keys that are given, into a blank and not an instance. */
  readonly isPartial?: boolean;
  readonly watch?: Staging['watch'];
}

export function toInstance(
  type: object,
  plain: unknown,
  { options, isPartial, watch }: Transforming,
): unknown {
  // Only the result shows which objects become Maps. If one of them lost a key, it takes another try.
  for (const maps = new Set<object>(); ; ) {
    const standIns = new StandIns({ direction: 'toInstance', maps, watch });
    const input = standIns.for(plain);
    const result = isPartial
      ? plainToClassFromExist(blankOf(type), input, { ...options, exposeDefaultValues: true })
      : plainToInstance(type as new () => unknown, input, options);
    standIns.restore(result);
    if (!standIns.hasMemberOfMap) return result;
    const known = maps.size;
    eachPair({ given: plain, made: result }, new Decorators(options), ({ given, made }) => {
      if (!(made instanceof Map) || !isPlain(given)) return;
      // It may be in a private field, which the first pass could not reach.
      if (maps.has(given)) standIns.restore(made);
      else if (Object.keys(given).some((key) => key in Map.prototype && !made.has(key)))
        maps.add(given);
    });
    if (maps.size === known) return result;
  }
}

const lenient: Settings = { ...defaultSettings, uncopyable: 'share' };

export function toPlain(instance: object, options: ClassTransformOptions | undefined): unknown {
  const standIns = new StandIns({ direction: 'toPlain' });
  // Exposed getters and methods run on a copy, where one can be made.
  const result = instanceToPlain(standIns.for(snapshotOf(instance, lenient, {})), options);
  standIns.restore(result);
  return result;
}
