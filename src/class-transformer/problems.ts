import { pathOfKeys } from '../errors/path.js';
import type { Steps } from '../serialize/input/places.js';
import { badEntry, failedEntry } from './entries.js';

/** By the sort of the user's code that threw, the fix. */
const fixes = {
  constructor:
    'A constructor is called with no arguments. Give its parameters defaults, build the value in a @Transform with no @Type, or register a template from code and extend that.',
  transform:
    "Correct the value, or the field's @Transform or setter. A field with @Expose that the file leaves out is given undefined.",
  type: 'Correct the value, or the @Type function that reads it.',
};

/**
 * What is wrong with the value of one entry. A problem is not thrown at once, since a `@Transform` of a
 * field above it may yet make something else of the value.
 */
export class Problems {
  private readonly found: (readonly [Steps, string])[] = [];
  private running: readonly [Steps, keyof typeof fixes] = [[], 'constructor'];

  constructor(private readonly name: string) {}

  get count(): number {
    return this.found.length;
  }

  /** Adds a problem, if there is one. The one at position 0 is thrown. */
  add(steps: Steps, text: string | undefined, position: number = this.count): void {
    if (text !== undefined) this.found.splice(position, 0, [steps, text]);
  }

  dropFrom(position: number): void {
    this.found.length = position;
  }

  /** Notes which of the user's code runs next, for the message if it throws. */
  willRun(code: keyof typeof fixes, steps: Steps): void {
    this.running = [steps, code];
  }

  /** Runs a conversion, and throws its first problem. */
  check<T>(convert: () => T): T {
    let result: T;
    try {
      result = convert();
    } catch (cause) {
      const [steps, code] = this.running;
      throw failedEntry(this.name, steps, fixes[code], cause);
    }
    const [steps, text] = this.found[0] ?? [];
    if (!steps) return result;
    throw badEntry(this.name, `${pathOfKeys(steps)} ${text}`, 'value', ...steps);
  }
}
