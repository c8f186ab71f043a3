import { CloneError } from '../errors/clone-error.js';
import { at } from '../errors/path.js';
import { ancestry, constructorOf, contentsOf } from './built-ins.js';
import { Inspector, type RemoteProperty, type RemoteValue } from './inspector.js';
import { classesOf, classMentions } from './user-classes.js';

/** A name such as `#lines`, and its value. A class and its base may each have one of a name. */
export type PrivateField = readonly [name: string, value: unknown];

/** Listed among the fields of an object that has private methods, since a copy can lack those too. */
export const PRIVATE_METHODS = '#(methods)';

function cannotSee(problem: string, path: string, options?: ErrorOptions): CloneError {
  const leaveOut = path && ', or leave that place out with ignores';
  const message = `privateState cannot see ${problem}.\nIn its place, use observe: (value) => what the public methods show${leaveOut}.`;
  return new CloneError('INVALID_ARGUMENT', message, path, options);
}

/** Reads `#private` fields. It throws where it knows of state that it cannot read. */
export class PrivateFieldReader {
  private readonly inspector: Inspector;

  constructor() {
    try {
      this.inspector = new Inspector();
    } catch (cause) {
      throw cannotSee('#private fields on this host: it needs node:inspector', '', {
        cause,
      });
    }
  }

  /** `path` is for the error. */
  read(object: object, path: string): PrivateField[] {
    const classes = classesOf(object);
    const lowered = classes.find(({ hiddenState }) => hiddenState === 'weakStore');
    if (lowered) {
      const name = constructorOf(lowered.prototype)?.name || 'object';
      throw cannotSee(
        `the state of the ${name}${at(path)}: its class keeps it in a WeakMap, as a compiler's output does for #private fields when its target is below ES2022`,
        path,
      );
    }
    // A built-in type that the harness knows is compared by its contents, not by the host's fields.
    const isKnownType = contentsOf(object).type !== 'Object';
    if (classes.length === 0 && (isKnownType || ancestry(object).length < 2)) return [];
    const hidden = this.inspector.hiddenPropertiesOf(object);
    const slot = (name: string): RemoteValue | undefined =>
      hidden.find((property) => property.name === name)?.value;
    const target = slot('[[Target]]');
    if (target) return this.read(this.inspector.resolve([target])[0] as object, path);
    const entries = slot('[[Entries]]');
    if (!isKnownType && entries && entries.description !== 'Array(0)')
      throw cannotSee(`the entries of the weak collection${at(path)}`, path);

    const members = hidden.filter(
      ({ name }) => !name.startsWith('[[') && (!isKnownType || classMentions(object, name)),
    );
    const fields = members.filter((member): member is Required<RemoteProperty> => !!member.value);
    const values = this.inspector.resolve(fields.map(({ value }) => value));
    const found = fields.map(({ name }, index): PrivateField => [name, values[index]]);
    const hasMethods = slot('[[PrivateMethods]]') || fields.length < members.length;
    return hasMethods ? [...found, [PRIVATE_METHODS, true]] : found;
  }

  close(): void {
    this.inspector.close();
  }
}
