import * as fc from 'fast-check';
import { printGraph } from '../print.js';

/* Classes for generated graphs. They work as ordinary classes do, and tell when their code runs. */

let listener: ((what: string) => void) | undefined;

/** Runs `action`, and lists the constructors, setters and overridden methods that it ran. */
export function withCallsNoted<T>(action: () => T): [result: T, calls: string[]] {
  const outer = listener;
  const calls = new Set<string>();
  listener = (what) => calls.add(what);
  try {
    return [action(), [...calls]];
  } finally {
    listener = outer;
  }
}

export class Specimen {
  constructor() {
    listener?.('the constructor of Specimen');
  }

  get keyCount(): number {
    return Object.keys(this).length;
  }
}

/** An own key `a` shadows its setter. */
export class GuardedSpecimen extends Specimen {
  set a(value: unknown) {
    listener?.('the setter of GuardedSpecimen');
    Object.defineProperty(this, 'a', {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
}

/** Its tag lies. */
export class TaggedSpecimen extends Specimen {
  get [Symbol.toStringTag](): string {
    return 'Map';
  }

  /** fast-check would believe the tag, and fail while it writes its report. */
  [fc.toStringMethod](): string {
    return printGraph(this);
  }
}

export class BoundSpecimen {
  constructor() {
    this.itself = this.itself.bind(this);
  }

  itself(): this {
    return this;
  }
}

export class TiedSpecimen {
  itself = (): this => this;
}

export class ConstantSpecimen {
  readonly isConstant = true;

  /** The one instance of a new subclass, which holds it in a static property. */
  static ofNewClass(): ConstantSpecimen {
    class Constant extends ConstantSpecimen {
      static readonly INSTANCE: Constant = new Constant();
    }
    return Constant.INSTANCE;
  }
}

type BuiltIn = new (...parameters: never[]) => object;

const subclasses: WeakMap<BuiltIn, BuiltIn> = new WeakMap();

/** A subclass of a built-in class that overrides the methods which a careless copy would call. */
export function subclassOf(base: BuiltIn): BuiltIn {
  const known = subclasses.get(base);
  if (known) return known;
  const name = `Sub${base.name}`;
  class Subclass extends base {
    constructor(...parameters: never[]) {
      super(...parameters);
      listener?.(`the constructor of ${name}`);
    }
  }
  Object.defineProperty(Subclass, 'name', { value: name });
  for (const key of ['set', 'add', 'push', 'append', 'forEach', 'getTime', Symbol.iterator]) {
    const inherited = base.prototype[key];
    if (typeof inherited !== 'function') continue;
    Object.defineProperty(Subclass.prototype, key, {
      writable: true,
      configurable: true,
      value(this: object, ...parameters: unknown[]): unknown {
        listener?.(`the overridden ${String(key)} of ${name}`);
        return inherited.apply(this, parameters);
      },
    });
  }
  subclasses.set(base, Subclass);
  return Subclass;
}
