import { callNow } from '../errors/user-function.js';
import type { Origin } from '../overrides/custody.js';
import type { Settings } from '../rules/settings.js';

/** Stands where a template would, and runs a builder for each copy. */
export class Factory implements Origin {
  constructor(
    private readonly name: string,
    private readonly builder: (context: never) => unknown,
    readonly settings: Settings,
  ) {}

  build(context: unknown): unknown {
    const { builder } = this;
    return callNow(this.name, 'builder', () => builder(context as never));
  }

  holds(object: object): boolean {
    return this.settings.shared.has(object);
  }
}
