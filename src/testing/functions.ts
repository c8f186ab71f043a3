import { type ClassCode, classCodeOf } from '../code/class-code.js';
import { haveSameCode } from '../code/function-code.js';
import { type HeldFunction, shadowsItsMethod, tieTo } from '../code/held-functions.js';
import { ancestry, constructorOf, isBuiltInClass } from './built-ins.js';
import type { ExpectedRules } from './expected-rules.js';

/** The instances that an object lies in or under, nearest first, with one for each class. */
export interface Owners {
  readonly object: object;
  readonly classes: readonly ClassCode[];
  readonly above: Owners | undefined;
}

const classesByPrototype: WeakMap<object, ClassCode[]> = new WeakMap();

/** The code of the user's classes in an object's chain. */
export function classesOf(object: object): ClassCode[] {
  const prototype = Object.getPrototypeOf(object);
  if (!prototype) return [];
  const classes =
    classesByPrototype.get(prototype) ??
    ancestry(object)
      .filter((link) => !isBuiltInClass(constructorOf(link)))
      .map(classCodeOf);
  classesByPrototype.set(prototype, classes);
  return classes;
}

export function ownersOf(object: object, above: Owners | undefined): Owners | undefined {
  const classes = classesOf(object);
  if (classes.length === 0) return above;
  // Two of a class are enough, as a function may be handed from one to the next. So a list stays short.
  let count = 0;
  for (let owner = above; owner; owner = owner.above) if (owner.classes === classes) count++;
  return count < 2 ? { object, classes, above } : above;
}

/** The instance that a function was made for, if the code of its class shows one. */
export function ownerOf(found: HeldFunction, owners: Owners | undefined): object | undefined {
  const { holder } = found;
  if (
    shadowsItsMethod(found, {
      prototype: Object.getPrototypeOf(holder),
      classes: classesOf(holder),
    })
  )
    return holder;
  for (let owner = owners; owner; owner = owner.above) {
    const { object, classes } = owner;
    const isTied = (code: ClassCode): boolean => {
      const tie = tieTo(code, found);
      return !!tie && (object !== holder || !tie.isHandedOver);
    };
    if (classes.some(isTied)) return object;
  }
  return undefined;
}

/** Judges what a function became. Nothing for one that a copy should simply share. */
export function verdictOn(
  found: HeldFunction,
  copy: unknown,
  owners: Owners | undefined,
  expected: ExpectedRules,
): 'tied' | 'shared' | 'remade' | undefined {
  const { value, holder } = found;
  const { settings } = expected;
  if (value === copy) {
    const isMeant = settings.closures === 'share' || settings.shared.has(value);
    return !isMeant && ownerOf(found, owners) ? 'tied' : 'shared';
  }
  const mayBeRemade = expected.treatmentOf(holder).isCustom || ownerOf(found, owners);
  return mayBeRemade && haveSameCode(value, copy) ? 'remade' : undefined;
}
