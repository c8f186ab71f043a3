import type { ClassTransformOptions } from 'class-transformer';
import { show } from '../errors/arguments.js';
import { type AnyObject, attempt, define, isObject, lookUpProperty } from '../kinds/reflection.js';
import { differences } from '../overrides/changes.js';
import { passOn } from '../overrides/markers.js';
import { isSharedEverywhere, mergePlan, merges } from '../overrides/mergeable.js';
import type { Settings } from '../rules/settings.js';
import { type Converted, overrideOf } from './converted.js';
import { readDate } from './date-text.js';
import {
  applyTransforms,
  applyType,
  type Field,
  type Filling,
  fieldsOf,
  hasOtherTransform,
  lacksTransform,
  OUR_KEY,
  type Typed,
} from './decorators.js';
import { asStored, mergeIntoDefault, setLike, standsForMap } from './defaults.js';
import {
  classToFill,
  dataFor,
  givenFor,
  hasItems,
  isSettable,
  keepsDefault,
  mapItems,
  mayHaveType,
  setField,
  typedValue,
} from './fields.js';
import { Problems } from './problems.js';
import { discriminatorProblem, type KnownClasses, typeProblem } from './strict.js';
import { isPassedOn, type UsedPlace, usedAt, usedUnder } from './used-places.js';
import { type Constructor, classOf, copyAsTree, isPlain, valueAt } from './values.js';

/** A template and the places in it that others fill. A factory has no template. */
export interface TemplateWithUses {
  readonly template: unknown;
  readonly used: readonly UsedPlace[];
}

/** What the conversion of each entry of one config needs. */
export interface Conversion {
  readonly settings: Settings;
  readonly options: ClassTransformOptions;
  /** Present under `strict`. */
  readonly known: KnownClasses | undefined;
  readonly describe: (name: string) => TemplateWithUses;
}

/** Where a value of an entry goes. */
interface Destination {
  /** The keys that lead to it in the entry's value. */
  readonly steps: readonly (string | number)[];
  /** What is there now: a default, or a part of the template that the value changes. */
  readonly current?: unknown;
  /** The default that `strict` holds it to. */
  readonly expected?: unknown;
  readonly used: readonly UsedPlace[];
  /** Whether `current` stands for the copy that `uses` will put there. */
  readonly isFilled?: boolean;
  /** The key of the value that chose its class, and so need not be a key of that class. */
  readonly discriminator?: string | undefined;
}

type Keys = NonNullable<Converted['keys']>;

/** Converts the value of one entry under the decorators of its classes, and checks it. */
export class Converter {
  /** Whether a decorator or a setter has done more than to rename a key or to convert a primitive. */
  hasRunCode = false;
  /** Whether the value changes a template that is there already. */
  private isChange = false;
  private readonly problems: Problems;
  /** The objects of the value that are being converted, so that a cycle ends. */
  private readonly open: Set<unknown> = new Set();

  constructor(
    private readonly name: string,
    private readonly conversion: Conversion,
  ) {
    this.problems = new Problems(name);
  }

  /** A new instance of a class, with the data merged into its defaults. */
  build(type: Constructor, data: unknown, used: readonly UsedPlace[]): Converted {
    const convert = (given: unknown, place: Destination): Converted => {
      if (Array.isArray(given)) {
        return { value: given.map((item, index) => convert(item, below(place, index)).value) };
      }
      this.problems.willRun('constructor', place.steps);
      return isPlain(given) ? this.fill(type, new type(), { ...given }, place) : { value: given };
    };
    return this.problems.check(() =>
      convert(copyAsTree(data, this.conversion.settings), { steps: [], used }),
    );
  }

  /** The data as a change to a template. `expected` has the defaults that `strict` holds it to. */
  change({ template, used }: TemplateWithUses, data: unknown, expected?: unknown): Converted {
    this.isChange = true;
    return this.problems.check(() => {
      const given = classOf(template) ? copyAsTree(data, this.conversion.settings) : data;
      return this.convertData(given, { steps: [], current: template, expected, used });
    });
  }

  /** Sets the fields of a new instance. */
  private fill(
    type: Constructor,
    instance: AnyObject,
    data: AnyObject,
    place: Destination,
  ): Converted {
    const filling = { type, instance, data, options: this.conversion.options };
    const keys = this.convertFields(filling, { ...place, expected: instance }, true);
    return { value: instance, keys };
  }

  /** Converts the keys that the data has. A new instance also gets its values, and its exposed keys. */
  private convertFields(filling: Filling, place: Destination, isNew: boolean): Keys {
    const { known } = this.conversion;
    const keys: Keys = new Map();
    this.problems.willRun('type', place.steps);
    for (const field of fieldsOf(filling)) {
      const { key, property, instance, data } = field;
      const isGiven = Object.hasOwn(data, key);
      if (!(isGiven || isNew) || !isSettable(field)) continue;
      if (keepsDefault(field)) {
        if (isNew && !(property in instance)) setField(field, undefined);
        continue;
      }
      const at: Destination = {
        steps: [...place.steps, key],
        current: valueAt(instance, property),
        expected: isGiven ? valueAt(place.expected, property) : undefined,
        used: usedUnder(place.used, property),
      };
      const isChecked = isGiven && key !== place.discriminator;
      const converted =
        this.passedOn(givenFor(field), at, field) ??
        this.convertField(field, givenFor(field), at, isNew, isChecked);
      keys.set(key, [property, converted]);
      // A renamed field that is left out undoes a key that has its property's name.
      this.hasRunCode ||= !isGiven && keys.has(property) && key !== property;
      // A change takes no default away, as it takes no value away from the template.
      const losesDefault = !isGiven && converted.value === undefined && property in instance;
      if (isNew && !converted.passOn && !(this.isChange && losesDefault))
        this.set(field, converted, at);
      this.problems.willRun('type', place.steps);
    }
    for (const key of known ? Object.keys(filling.data) : []) {
      if (keys.has(key) || key === place.discriminator || filling.data[key] === undefined) continue;
      this.problems.add([...place.steps, key], known?.keyProblem(filling, key, undefined));
    }
    return keys;
  }

  private set(field: Field, converted: Converted, place: Destination): void {
    const { settings } = this.conversion;
    const { current } = place;
    this.problems.willRun('transform', place.steps);
    if (lookUpProperty(field.instance, field.property)?.set) this.hasRunCode = true;
    // An object that all copies share is not the template's to change.
    if (isMerged(converted) && !(isObject(current) && isSharedEverywhere(current, settings))) {
      const override = overrideOf(converted, converted.value, 'template');
      mergeIntoDefault(this.name, field, override, settings);
    } else setField(field, converted.value);
  }

  /** Runs a field's `@Type` and then its `@Transform`. One that returns another value decides alone. */
  private convertField(
    field: Field,
    given: unknown,
    place: Destination,
    isNew: boolean,
    isChecked: boolean,
  ): Converted {
    const { problems } = this;
    const { known, settings } = this.conversion;
    const start = problems.count;
    const typed = mayHaveType(field) ? this.convertTyped(field, given, place, isNew) : undefined;
    const data = typed ? undefined : this.withoutExcluded(given);
    // A `@Transform` may edit what it is given, and return that.
    const before = typed?.merges && Object.entries(typed.value as AnyObject);
    const input = typed ? typed.value : lacksTransform(field) ? data : copyAsTree(data, settings);
    problems.willRun('transform', place.steps);
    const value = applyTransforms(field, input);
    if (!Object.is(value, input)) {
      problems.dropFrom(start);
      this.hasRunCode = true;
      return { value };
    }
    if (typed && before) addChanges(typed, new Map(before));
    const isEdited = !typed && !!differences(data, value, settings);
    this.hasRunCode ||= isEdited;
    // Without metadata, class-transformer takes a Map's object for one item.
    const isMap =
      typed && !(value instanceof Map) && standsForMap(given, place.current, settings, field);
    if (isMap) problems.dropFrom(start);
    const converted = typed
      ? this.asSetIfNeeded(isMap ? this.convertItems(field, given, place) : typed, place, field)
      : this.convertData(isEdited ? value : data, place, field);
    if (known && isChecked) {
      const problem =
        known.keyProblem(field, field.key, field) ??
        (isMerged(converted)
          ? undefined
          : typeProblem(given, converted.value, place.expected, field));
      problems.add(place.steps, problem, start);
    }
    if (problems.count > start && hasOtherTransform(field)) problems.dropFrom(start);
    return isEdited ? { ...converted, edited: value } : converted;
  }

  /** What `@Type` makes of a field's value. Nothing if it leaves an object as it is. */
  private convertTyped(
    field: Field,
    given: unknown,
    place: Destination,
    isNew: boolean,
  ): Converted | undefined {
    return hasItems(field, given)
      ? this.convertItems(field, given, place)
      : this.convertItem(field, given, place, isNew);
  }

  private convertItems(field: Field, given: unknown, place: Destination): Converted {
    const value = mapItems(field, given, (item, steps) => {
      const converted = this.convertItem(field, item, below(place, ...steps), true);
      return converted ? converted.value : this.withoutExcluded(item);
    });
    return { value };
  }

  /** What `@Type` makes of the value itself, or of one item of it. */
  private convertItem(
    field: Field,
    item: unknown,
    place: Destination,
    isNew: boolean,
  ): Converted | undefined {
    const { settings } = this.conversion;
    const isData = merges(item, settings);
    const hasTarget = !isNew && isData && takesMerge(place, settings);
    this.problems.willRun('constructor', place.steps);
    // With an instance at hand, in the config or in the template, a constructor that throws is no loss.
    const hasInstance = classOf(hasTarget ? place.current : item);
    const typed = hasInstance ? attempt(() => applyType(field, item)) : applyType(field, item);
    if (!typed) return undefined;
    const type = isObject(item) && classToFill(typed);
    if (type) {
      const isForeign = !isData && !!classOf(item) && !(Object(item) instanceof type);
      if (!isData && !isForeign) return undefined;
      const converted = this.convertInstance(
        field,
        item as AnyObject,
        typed,
        type,
        place,
        hasTarget,
      );
      // In a template that is there already, a new instance takes the place of the old value as a whole.
      return isNew || converted.merges ? converted : { value: converted.value };
    }
    const value = typedValue(typed, item);
    const staysAsItIs = isData ? value === item : isObject(item) && !(value instanceof Date);
    return staysAsItIs ? undefined : { value: this.checkLeaf(item, value, place) };
  }

  /** Puts an object's keys into the instance that `@Type` made, or into the target if that will do. */
  private convertInstance(
    field: Field,
    item: AnyObject,
    typed: Typed,
    type: Constructor,
    place: Destination,
    hasTarget: boolean,
  ): Converted {
    const { problems, open } = this;
    if (open.has(item)) {
      problems.add(
        place.steps,
        'holds itself, and a field with @Type takes no cycle.\nBreak the cycle.',
      );
      return { value: item };
    }
    this.hasRunCode = true;
    const discriminator = typed.discriminator?.key;
    if (this.conversion.known && discriminator)
      problems.add([...place.steps, discriminator], discriminatorProblem(field, item, typed));
    const changesClass = typed.isChosen && (classOf(place.current) ?? type) !== type;
    const [data, at] = [dataFor(typed, item), { ...place, discriminator }];
    open.add(item);
    const converted =
      hasTarget && !changesClass
        ? this.mergeTyped(type, typed, data, at)
        : { ...this.fill(type, typed.value as AnyObject, data, at), discriminator };
    open.delete(item);
    return converted;
  }

  /** Changes the object that a template has in a field with `@Type`, under the decorators of its own class. */
  private mergeTyped(
    declared: Constructor,
    typed: Typed,
    data: AnyObject,
    place: Destination,
  ): Converted {
    const type = classOf(place.current) ?? declared;
    const instance = (classOf(place.current) ? place.current : typed.value) as AnyObject;
    const keys = this.changeFields(type, instance, data, place);
    // A `@Transform` is shown an object with the new values, while the template's stays as it is.
    const isFresh = type === declared;
    const value = (
      isFresh ? typed.value : Object.create(Object.getPrototypeOf(instance))
    ) as AnyObject;
    for (const [key, held] of Object.entries(instance)) attempt(() => define(value, key, held));
    for (const [property, part] of keys.values()) {
      if (!part.passOn) attempt(() => define(value, property, part.value));
    }
    return { value, keys, merges: true };
  }

  private changeFields(
    type: Constructor,
    instance: AnyObject,
    data: AnyObject,
    place: Destination,
  ): Keys {
    const { known, options } = this.conversion;
    const expected =
      place.steps.length === 0 ? place.expected : (known?.defaultsOf(type) ?? instance);
    return this.convertFields({ type, instance, data, options }, { ...place, expected }, false);
  }

  /** Converts a value that no decorator of its own field has changed. An object merges into what is there. */
  private convertData(given: unknown, place: Destination, field?: Field): Converted {
    const { settings, known } = this.conversion;
    const { current, used } = place;
    if (!merges(given, settings)) return this.asSetIfNeeded({ value: given }, place, field);
    if (used.length === 0 && standsForMap(given, current, settings, field))
      return { value: new Map(Object.entries(given)) };
    const hasTarget = !!mergePlan(current, settings) || used.length > 0;
    if (!hasTarget || this.open.has(given)) return { value: given, merges: true };
    this.open.add(given);
    const type = classOf(current);
    const keys = type
      ? this.changeFields(type, current as AnyObject, { ...given }, place)
      : new Map();
    for (const [key, held] of type ? [] : Object.entries(given)) {
      const at: Destination = {
        steps: [...place.steps, key],
        current: valueAt(current, key),
        expected: valueAt(place.expected, key),
        used: usedUnder(used, key),
      };
      const converted = this.passedOn(held, at) ?? this.convertData(held, at);
      if (known && !converted.keys && !converted.passOn)
        this.problems.add(at.steps, typeProblem(held, converted.value, at.expected));
      keys.set(key, [key, converted]);
    }
    this.open.delete(given);
    return { value: given, keys, merges: true };
  }

  /** JSON has no Set, so a list stands for one where the default is one, unless a setter takes the list. */
  private asSetIfNeeded(converted: Converted, { current }: Destination, field?: Field): Converted {
    const { value } = converted;
    // As class-transformer does with a Set in a config object.
    if (value instanceof Set && Array.isArray(current) && field?.hasType === false)
      return { value: [...value] };
    const needsSet = Array.isArray(value) && current instanceof Set;
    return needsSet && !(asStored(field, value) instanceof Set)
      ? { value: setLike(current, value) }
      : converted;
  }

  /** `@Type` turns a mistyped date into a wrong one, and a mistyped number into NaN, without a word. */
  private checkLeaf(given: unknown, value: unknown, { steps }: Destination): unknown {
    if (this.conversion.known && Number.isNaN(value) && !Number.isNaN(given))
      this.problems.add(steps, `is ${show(given)}, which is no number.\nWrite a number.`);
    if (!(value instanceof Date)) return value;
    const isValid = !Number.isNaN(value.getTime());
    const date = typeof given === 'string' ? readDate(given) : undefined;
    if (date || (isValid && (typeof given === 'number' || given instanceof Date)))
      return date ?? value;
    const problem = isValid
      ? `is the unclear date ${show(given)}`
      : `is not a valid date: ${show(given)}`;
    const fix = 'Write a real day as 2026-01-31, or a time with its zone as 2026-01-31T09:00:00Z.';
    this.problems.add(steps, `${problem}.\n${fix}`);
    return value;
  }

  /** The options of class-transformer that leave keys out apply to plain objects too. */
  private withoutExcluded(given: unknown): unknown {
    const { excludePrefixes = [], strategy } = this.conversion.options;
    if (!isObject(given) || (excludePrefixes.length === 0 && strategy !== 'excludeAll'))
      return given;
    this.hasRunCode = true;
    const keeps = (key: string): boolean =>
      strategy !== 'excludeAll' && !excludePrefixes.some((prefix) => key.startsWith(prefix));
    return copyAsTree(given, this.conversion.settings, keeps);
  }

  /** Puts off a value for a place that `uses` fills, until every template of the file is known. */
  private passedOn(given: unknown, place: Destination, field?: Field): Converted | undefined {
    if (!isPassedOn(given, place.used)) return undefined;
    return {
      value: given,
      passOn: (own) => this.problems.check(() => this.overrideForUsed(own, place, field)),
    };
  }

  private overrideForUsed(
    given: unknown,
    place: Destination,
    field?: Field,
    isItem = false,
  ): unknown {
    const { name, isMany, length } = usedAt(place.used);
    if (Array.isArray(given) && isPassedOn(given, place.used)) {
      if (length !== undefined && length !== given.length) {
        const problem = `has ${given.length} ${given.length === 1 ? 'element' : 'elements'}, and "uses" has ${length} there.`;
        this.problems.add(
          place.steps,
          `${problem}\nWrite one for each, with {} where nothing differs.`,
        );
      }
      const items = given.map((item, index) => {
        const used =
          name === undefined ? usedUnder(place.used, index) : [{ path: [], name, isMany: false }];
        return this.overrideForUsed(item, { ...below(place, index), used }, field, true);
      });
      return length === undefined ? items : passOn(items);
    }
    if (!isPlain(given)) return given;
    if (isMany)
      this.problems.add(
        place.steps,
        'is an object.\nWrite a list, with one element for each child.',
      );
    const { template, used } =
      name === undefined
        ? { template: undefined, used: place.used }
        : this.conversion.describe(name);
    const at: Destination = {
      steps: place.steps,
      current: template,
      used,
      isFilled: true,
    };
    const converted = !field
      ? undefined
      : isItem
        ? mayHaveType(field) && this.convertItem(field, given, at, false)
        : this.convertField(field, given, at, false, false);
    return overrideOf(converted || this.convertData(given, at), given, 'all');
  }
}

function below(place: Destination, ...steps: (string | number)[]): Destination {
  return { steps: [...place.steps, ...steps], used: [] };
}

/** Whether an object under `@Type` merges into what is at its place. An empty `{}` there is a placeholder. */
function takesMerge({ current, used, isFilled }: Destination, settings: Settings): boolean {
  const isEmpty = isPlain(current) && Object.keys(current).length === 0;
  return isFilled || used.length > 0 || (!isEmpty && !!mergePlan(current, settings));
}

/** Whether a value goes key by key into an object that is there. */
function isMerged({ merges, keys }: Converted): boolean {
  return !!merges && !!keys;
}

/** Adds to the keys of an instance those that its `@Transform` has edited. */
function addChanges({ value, keys }: Converted, before: ReadonlyMap<string, unknown>): void {
  for (const [property, held] of Object.entries(value as AnyObject)) {
    if (!Object.is(before.get(property), held))
      keys?.set(OUR_KEY + property, [property, { value: held }]);
  }
}
