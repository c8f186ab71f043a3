import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { at } from '../../errors/path.js';
import { arrayKind } from '../../kinds/arrays.js';
import { isErrorField, isErrorKind } from '../../kinds/errors.js';
import type { Kind } from '../../kinds/kind.js';
import type { AnyObject } from '../../kinds/reflection.js';
import type { ClassRule } from '../../rules/class-rule.js';
import type { Plan } from '../../rules/plan.js';
import { Frame } from '../../walk/frame.js';
import { explain } from '../../walk/refusal.js';
import { type PropertyFlags, type Shape, shapeOf } from '../../walk/shape.js';
import * as format from '../format.js';
import { overrideMarkers } from '../override-markers.js';
import { classOfKind, kindNamed, prototypeOfKind, type Vocabulary } from '../vocabulary.js';
import { Annotated } from './annotated.js';
import type { Migration } from './migrate.js';
import { keyNamed, unknownName } from './names.js';

/** An object of a document, with the JSON of its children in `values`. Its `source` is its JSON. */
export class SavedFrame extends Frame {
  /** What the reader knows it by, if the document holds it in more places than one. */
  identity: object | undefined = undefined;
  /** Whether its one value is a codec's data. */
  isData = false;
  migration: Migration | undefined = undefined;
  /** Set if it spells a marker of an override, such as `$:copyOf`. */
  overrideMarker: string | undefined = undefined;
}

const hidden: PropertyFlags = { isHidden: true };

const objectMarkers: ReadonlySet<string> = new Set([
  format.ID,
  format.CLASS,
  format.VERSION,
  format.DATA,
  format.KIND,
  format.CONTENTS,
  format.HIDDEN_KEYS,
]);

/** Whether an instance that was saved with a kind fits its class's built-in base. */
function isBaseOf(kind: Kind, plan: Plan): boolean {
  const base = plan.kind?.name ?? 'Array';
  // Files from before SuppressedError was a kind have its subclasses as Errors.
  return classOfKind(kind) === base || (kind.name === 'Error' && base === 'SuppressedError');
}

/** Turns the JSON of one object into a frame, and refuses whatever the format does not allow. */
export class Describer {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly readsMarkers: boolean,
    private readonly readsOverride: boolean,
    /** The path of the object that is being described. */
    private readonly path: () => string,
  ) {}

  describe(json: object): SavedFrame {
    if (Array.isArray(json)) return this.builtIn(json, arrayKind, json.slice());
    if (json instanceof Annotated) return this.annotated(json);
    const written = Object.keys(json);
    if (this.readsMarkers && written.some(format.isMarkerKey))
      return this.marked(json as AnyObject, written);
    const shape = shapeOf(this.vocabulary.settings.planFor(Object.prototype), undefined, written);
    return new SavedFrame(json, shape, Object.values(json));
  }

  private builtIn(
    json: object,
    kind: Kind,
    values: unknown[],
    keys?: string[],
    flagsByKey?: Shape['flagsByKey'],
  ): SavedFrame {
    const plan = this.vocabulary.settings.planFor(prototypeOfKind(kind) as object);
    return new SavedFrame(json, shapeOf(plan, kind, keys, flagsByKey), values);
  }

  private annotated(place: Annotated): SavedFrame {
    const { type, json } = place;
    if (type === 'repeated') return this.describe(json as object);
    if (type === 'Error') return this.superjsonError(json as AnyObject);
    const items = json as unknown[];
    if (type === 'set') return this.builtIn(place, kindNamed('Set') as Kind, items.slice());
    this.expect(
      items.every((entry) => Array.isArray(entry) && entry.length === 2),
      'the entries of a Map are not pairs',
    );
    return this.builtIn(place, kindNamed('Map') as Kind, items.flat());
  }

  /** superjson writes an error as its name, its message and perhaps more. */
  private superjsonError(json: AnyObject): SavedFrame {
    this.expect(typeof json.name === 'string', 'an Error has no name');
    const named = kindNamed(json.name);
    const kind = (
      isErrorKind(named) && named?.name.endsWith('Error') && prototypeOfKind(named)
        ? named
        : kindNamed('Error')
    ) as Kind;
    const keys = Object.keys(json).filter((key) => key !== 'name' || json.name !== kind.name);
    const flagsByKey = keys.map((key) => (isErrorField(kind, key) ? hidden : undefined));
    return this.builtIn(
      json,
      kind,
      keys.map((key) => json[key]),
      keys,
      flagsByKey,
    );
  }

  private marked(json: AnyObject, written: string[]): SavedFrame {
    const marker = written.find((key) => overrideMarkers.has(key));
    if (marker) return this.overrideMarker(json, written, marker);
    const rule = this.ruleOf(json[format.CLASS]);
    const kind = this.kindOf(json[format.KIND]);
    const builtIn = kind ? prototypeOfKind(kind) : Object.prototype;
    if (!builtIn) this.expect(false, `this runtime has no ${kind?.name}`);
    const prototype = json[format.CLASS] === null ? null : (rule?.prototype ?? (builtIn as object));
    const plan = this.vocabulary.settings.planFor(prototype);
    const isData = Object.hasOwn(json, format.DATA);
    const migration = this.migrationOf(json[format.VERSION], rule);

    const { [format.CONTENTS]: contents = [] } = json;
    this.expect(
      Array.isArray(contents) && (kind ? !isData : contents.length === 0),
      `${format.CONTENTS} is not a list, or is out of place`,
    );
    const values = isData ? [json[format.DATA]] : (contents as unknown[]).slice();
    this.expect(kind?.name !== 'Map' || values.length % 2 === 0, 'a key of a Map has no value');
    const [keys, flagsByKey] = this.readFields(
      json,
      written,
      values,
      migration ? undefined : plan.fields,
    );
    this.expect(!isData || (!!rule && keys.length === 0), `${format.DATA} is out of place`);
    const frame = new SavedFrame(json, shapeOf(plan, kind, keys, flagsByKey), values);
    frame.isData = isData;
    frame.migration = migration;
    if (rule) this.checkAgainstClass(frame, rule);
    else if (!prototype && kind && !(kind.name.endsWith('Array') && !kind.base)) {
      this.expect(false, `a ${kind.name} has no class`);
    }
    return frame;
  }

  private overrideMarker(json: AnyObject, written: string[], marker: string): SavedFrame {
    this.expect(this.readsOverride, `${marker} can stand only in the "override" of a saved entry`);
    const keys = written.filter((key) => key !== format.ID);
    const shape = shapeOf(this.vocabulary.settings.planFor(Object.prototype), undefined, keys);
    const frame = new SavedFrame(
      json,
      shape,
      keys.map((key) => json[key]),
    );
    frame.overrideMarker = marker;
    return frame;
  }

  /** The keys of the object's properties, whose values it adds to `values`. */
  private readFields(
    json: AnyObject,
    written: string[],
    values: unknown[],
    fields: Plan['fields'],
  ): [PropertyKey[], Shape['flagsByKey']] {
    const listed = json[format.HIDDEN_KEYS];
    this.expect(
      listed === undefined ||
        (Array.isArray(listed) &&
          listed.every((key) => typeof key === 'string' && Object.hasOwn(json, key))),
      `${format.HIDDEN_KEYS} is not a list of the object's keys`,
    );
    const hiddenNames = listed ? new Set(listed as string[]) : undefined;
    const keys: PropertyKey[] = [];
    const flagsByKey: PropertyFlags[] | undefined = hiddenNames && [];
    for (const name of written) {
      const key = keyNamed(name, this.vocabulary, this.path);
      if (key === undefined) {
        if (!objectMarkers.has(name))
          this.expect(false, `the marker ${show(name)} is unknown or out of place`);
      } else if (fields?.get(key) !== 'omit') {
        if (flagsByKey && hiddenNames?.has(name)) flagsByKey[keys.length] = hidden;
        keys.push(key);
        values.push(json[name]);
      }
    }
    return [keys, flagsByKey];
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
  private checkAgainstClass({ shape, isData, migration }: SavedFrame, rule: ClassRule): void {
    const { plan, kind } = shape;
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
    const { refusal } = plan;
    const fits = plan.codec
      ? !kind
      : !refusal && !plan.sharedType && (kind ? isBaseOf(kind, plan) : needsNoKind);
    if (fits) return;
    const reason = refusal
      ? explain({ reason: refusal })
      : 'its built-in base is not the saved one';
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
