import { HIDDEN, Node } from '../clone/node.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at } from '../errors/path.js';
import { arrayKind } from '../kinds/arrays.js';
import { isErrorField, isErrorKind } from '../kinds/errors.js';
import type { Kind } from '../kinds/kind.js';
import type { Bag } from '../kinds/reflection.js';
import type { ClassRule } from '../rules/class-rule.js';
import * as format from './format.js';
import type { Migration } from './migrate.js';
import { keyNamed, unknownName } from './names.js';
import { Annotated } from './superjson-meta.js';
import { classOfKind, kindNamed, prototypeOfKind, type Vocabulary } from './vocabulary.js';

/** An object of a document, with the JSON of its children in `values`. */
export class SavedNode extends Node {
  /** Whether its one child is a codec's data. */
  isData = false;
  migration: Migration | undefined = undefined;
}

const objectMarkers: ReadonlySet<string> = new Set([
  format.ID,
  format.CLASS,
  format.VERSION,
  format.DATA,
  format.KIND,
  format.CONTENTS,
  format.HIDDEN_KEYS,
]);

/** Turns the JSON of one object into a node, and refuses whatever the format does not allow. */
export class Describer {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly readsMarkers: boolean,
    /** The path of the object that is being described. */
    private readonly path: () => string,
  ) {}

  describe(json: object, parent: Node | undefined): SavedNode {
    if (Array.isArray(json)) return this.builtIn(arrayKind, json, parent);
    if (json instanceof Annotated) return this.annotated(json, parent);
    const written = Object.keys(json);
    if (this.readsMarkers && written.some(format.isMarkerKey)) {
      return this.marked(json as Bag, written, parent);
    }
    const node = this.node(Object.prototype, parent);
    node.keys = written;
    node.values = Object.values(json);
    return node;
  }

  private node(prototype: object | null, parent: Node | undefined): SavedNode {
    return new SavedNode(this.vocabulary.settings.planFor(prototype), parent);
  }

  private builtIn(kind: Kind, contents: unknown[], parent: Node | undefined): SavedNode {
    const node = this.node(prototypeOfKind(kind) as object, parent);
    node.kind = kind;
    node.values = contents;
    node.count = contents.length;
    return node;
  }

  private annotated({ type, json }: Annotated, parent: Node | undefined): SavedNode {
    if (type === 'repeated') return this.describe(json as object, parent);
    if (type === 'Error') return this.superjsonError(json as Bag, parent);
    const items = json as unknown[];
    if (type === 'set') return this.builtIn(kindNamed('Set') as Kind, items, parent);
    this.expect(
      items.every((entry) => Array.isArray(entry) && entry.length === 2),
      'the entries of a Map are not pairs',
    );
    return this.builtIn(kindNamed('Map') as Kind, items.flat(), parent);
  }

  /** superjson writes an error as its name, its message and perhaps more. */
  private superjsonError(json: Bag, parent: Node | undefined): SavedNode {
    this.expect(typeof json.name === 'string', 'an Error has no name');
    const named = kindNamed(json.name);
    const kind = (
      isErrorKind(named) && named?.name.endsWith('Error') ? named : kindNamed('Error')
    ) as Kind;
    const node = this.builtIn(kind, [], parent);
    const keys = Object.keys(json).filter((key) => key !== 'name' || json.name !== kind.name);
    node.keys = keys;
    node.values = keys.map((key) => json[key]);
    node.traits = keys.map((key) => (isErrorField(kind, key) ? HIDDEN : 0));
    return node;
  }

  private marked(json: Bag, written: string[], parent: Node | undefined): SavedNode {
    const rule = this.ruleOf(json[format.CLASS]);
    const kind = this.kindOf(json[format.KIND]);
    const builtIn = kind ? prototypeOfKind(kind) : Object.prototype;
    this.expect(!!builtIn, `this runtime has no ${kind?.name}`);
    const prototype = json[format.CLASS] === null ? null : (rule?.prototype ?? (builtIn as object));
    const node = this.node(prototype, parent);
    node.isData = Object.hasOwn(json, format.DATA);
    node.migration = this.migrationOf(json[format.VERSION], rule);

    const { [format.CONTENTS]: contents = [] } = json;
    this.expect(
      Array.isArray(contents) && (kind ? !node.isData : contents.length === 0),
      `${format.CONTENTS} is not a list, or is out of place`,
    );
    node.kind = kind;
    node.values = node.isData ? [json[format.DATA]] : (contents as unknown[]);
    node.count = node.values.length;
    this.expect(kind?.name !== 'Map' || node.count % 2 === 0, 'a key of a Map has no value');
    this.addFields(node, json, written);
    this.expect(
      !node.isData || (!!rule && node.keys.length === 0),
      `${format.DATA} is out of place`,
    );
    if (rule) this.checkAgainstClass(node, rule);
    else
      this.expect(
        !!prototype || !kind || (kind.name.endsWith('Array') && !kind.base),
        `a ${kind?.name} has no class`,
      );
    return node;
  }

  private addFields(node: SavedNode, json: Bag, written: string[]): void {
    const { [format.HIDDEN_KEYS]: listed = [] } = json;
    this.expect(
      Array.isArray(listed) &&
        listed.every((key) => typeof key === 'string' && Object.hasOwn(json, key)),
      `${format.HIDDEN_KEYS} is not a list of the object's keys`,
    );
    const hidden = (listed as string[]).length > 0 ? new Set(listed as string[]) : undefined;
    node.keys = [];
    for (const name of written) {
      const key = keyNamed(name, this.vocabulary, this.path);
      if (key === undefined) {
        if (!objectMarkers.has(name))
          this.expect(false, `the marker ${show(name)} is unknown or out of place`);
      } else if (node.migration || node.plan.fields?.get(key) !== 'omit') {
        if (hidden?.has(name)) {
          node.traits ??= [];
          node.traits[node.values.length] = HIDDEN;
        }
        node.keys.push(key);
        node.values.push(json[name]);
      }
    }
  }

  private ruleOf(name: unknown): ClassRule | undefined {
    if (name === undefined || name === null) return undefined;
    this.expect(typeof name === 'string', `${format.CLASS} holds no name`);
    const { rulesByName } = this.vocabulary;
    const rule = rulesByName.get(name as string);
    if (!rule) throw unknownName('class', name as string, rulesByName.keys(), this.path());
    return rule;
  }

  private kindOf(name: unknown): Kind | undefined {
    const kind = name === undefined ? undefined : kindNamed(name);
    if (name !== undefined && !kind) this.expect(false, `the kind ${show(name)} is unknown`);
    return kind;
  }

  private migrationOf(written: unknown, rule: ClassRule | undefined): Migration | undefined {
    const saved = (written === undefined ? 1 : written) as number;
    this.expect(
      written === undefined || (!!rule && Number.isSafeInteger(saved) && saved > 0),
      `${format.VERSION} is not a version of a class`,
    );
    const { version = 1, migrate } = rule?.options ?? {};
    if (saved === version) return undefined;
    if (saved < version && migrate) return (data) => migrate(data, saved);
    const fix = saved > version ? 'Update the program' : 'Give the rule a migrate function';
    throw this.versionError(
      rule,
      `was saved as version ${saved}, and its rule has ${version}.\n${fix}.`,
    );
  }

  /** The class may have changed since: the saved form must still make a working instance. */
  private checkAgainstClass({ plan, kind, isData, migration }: SavedNode, rule: ClassRule): void {
    if (isData !== !!plan.codec && !migration) {
      const problem = `was saved ${isData ? 'with' : 'without'} encode, unlike its rule.`;
      throw this.versionError(
        rule,
        `${problem}\nRaise the rule's version, and give it a migrate function.`,
      );
    }
    // An heir of these prototypes works without the brand.
    const needsNoKind =
      !plan.kind || plan.kind.name === 'Array' || plan.kind.name.endsWith('Error');
    const fits = plan.codec
      ? !kind
      : !plan.refusal &&
        !plan.sharedType &&
        (kind ? classOfKind(kind) === (plan.kind?.name ?? 'Array') : needsNoKind);
    if (fits) return;
    const reason = plan.refusal ?? 'its built-in base is not the saved one';
    throw this.versionError(
      rule,
      `cannot be built from its saved fields: ${reason}.\nGive the rule encode, decode and migrate.`,
    );
  }

  private versionError(rule: ClassRule | undefined, problem: string): CloneError {
    const path = this.path();
    return new CloneError('VERSION', `${show(rule?.options.name)}${at(path)} ${problem}`, path);
  }

  private expect(holds: boolean, problem: string): void {
    if (!holds) throw format.malformed(problem, this.path());
  }
}
