import type { ClassCode } from '../code/class-code.js';
import { capturesNothing, haveSameCode } from '../code/function-code.js';
import { type HeldFunction, shadowsItsMethod, tieTo } from '../code/held-functions.js';
import type { ExpectedRules } from './expected-rules.js';
import { classesOf } from './user-classes.js';

/** The instances that an object lies in or under, nearest first, with one for each class. */
export interface Owners {
  readonly object: object;
  readonly classes: readonly ClassCode[];
  readonly above: Owners | undefined;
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
function ownerOf(found: HeldFunction, owners: Owners | undefined): object | undefined {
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

/** What became of one of the source's functions in the copy. */
type Verdict =
  /** It is the same function, and acts on the source. */
  | 'tied'
  /** It is the same function, as the cloner's options ask. */
  | 'shared'
  /** It is the same function, and nothing here shows that it acts on the source. */
  | 'kept'
  /** It acted on its instance, and the copy has one of its own. */
  | 'retied'
  /** The copy has another with the same code, as a constructor or a rule makes it. */
  | 'remade';

/** Nothing if the copy has another value, and no reason for that shows here. */
export function verdictOn(
  found: HeldFunction,
  copy: unknown,
  owners: Owners | undefined,
  expected: ExpectedRules,
): Verdict | undefined {
  const { value, holder, key } = found;
  const { settings } = expected;
  if (value === copy && (settings.closures === 'share' || settings.shared.has(value)))
    return 'shared';
  const owner = ownerOf(found, owners);
  if (value === copy) return owner ? 'tied' : 'kept';
  const isSameCode = haveSameCode(value, copy);
  // An `afterCopy` that mends a tie writes a function of its own, in other words.
  const isMended = owner && typeof copy === 'function' && expected.treatmentOf(owner).isCustom;
  if (owner) return isSameCode || isMended ? 'retied' : undefined;
  // Only a constructor gives an object private fields, so it has made their functions too.
  const isPrivate = typeof key === 'string' && key.startsWith('#') && !Object.hasOwn(holder, key);
  const mayBeRemade = isPrivate || expected.treatmentOf(holder).isCustom || capturesNothing(value);
  return isSameCode && mayBeRemade ? 'remade' : undefined;
}
