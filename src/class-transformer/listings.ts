import type { ClassTransformOptions } from 'class-transformer';
import { snapshotOf } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys } from '../errors/path.js';
import { attempt } from '../kinds/reflection.js';
import { maskOf } from '../overrides/key-mask.js';
import { replace } from '../overrides/markers.js';
import { mergeIntoTemplate } from '../overrides/merge.js';
import { mergePlan } from '../overrides/mergeable.js';
import type { Entry } from '../registry/entry.js';
import { inDependencyOrder, type Listing } from '../registry/register-listings.js';
import { mergeUses, type UsesSpec } from '../registry/relations.js';
import type { Scope } from '../registry/scope.js';
import { located } from '../serialize/reading/error-location.js';
import { type Converted, nothing, overrideOf } from './converted.js';
import { type Conversion, Converter, type TemplateWithUses } from './converter.js';
import { badEntry, type ConfigEntry, failedEntry } from './entries.js';
import { KnownClasses, usedPlaceProblem } from './strict.js';
import { usedPlacesOf } from './used-places.js';
import { type Constructor, classOf, copyAsTree, isPlain, lenient } from './values.js';

/** How the values of a config become templates. */
export interface ListingOptions {
  readonly classes: Readonly<Record<string, object>>;
  readonly transform: ClassTransformOptions | undefined;
  readonly strict: boolean;
  /** The `uses` that code gives an entry, beside those of the file. */
  readonly usesInCode: (name: string) => UsesSpec | undefined;
}

/** What an entry comes to, together with its bases in the file. */
interface Resolved {
  readonly uses?: UsesSpec | undefined;
  /** The name outside the file that it starts from. It then has nothing else but `uses`. */
  readonly outside?: string;
  readonly type?: Constructor | undefined;
  /** The plain values, merged. */
  readonly data?: unknown;
  readonly template?: unknown;
  readonly converted?: Converted;
  /** Whether a decorator or a setter had a hand in the template. */
  readonly hasRunCode?: boolean;
}

/** Turns the entries of one config into listings for the registry. */
export class ConfigListings {
  private readonly conversion: Conversion;
  private readonly resolved: Map<string, Resolved> = new Map();

  constructor(
    private readonly scope: Scope,
    private readonly entries: ReadonlyMap<string, ConfigEntry>,
    private readonly options: ListingOptions,
  ) {
    this.conversion = {
      settings: scope.settings,
      options: options.transform ?? {},
      known: options.strict ? new KnownClasses() : undefined,
      describe: (name) => this.describe(name),
    };
  }

  all(): Listing[] {
    const { entries, scope } = this;
    const needs = new Map(
      [...entries].map(([name, entry]) => [name, entry.extends ?? entry.alias]),
    );
    // Bases come first, so that a mistake is reported where it is written.
    for (const name of inDependencyOrder(needs, (needed) => !!scope.follow(needed)[1]))
      this.resolved.set(name, this.resolve(name, entries.get(name) as ConfigEntry));
    // Only now are all templates built that a value may be passed on to.
    return [...entries].map(([name, entry]): Listing => {
      const { alias, extends: derivedFrom, uses, reuse } = entry;
      if (alias !== undefined) return { name, aliasOf: alias };
      const onError: Listing['onError'] = (error, part) =>
        located(error, { steps: [name, part === 'uses' ? 'uses' : 'value'] });
      return { name, derivedFrom, uses, reuse, onError, ...this.valuesOf(name, entry) };
    });
  }

  private resolvedAs(name: string): Resolved {
    return this.resolved.get(name) ?? { outside: name };
  }

  private resolve(name: string, entry: ConfigEntry): Resolved {
    if (entry.alias !== undefined) return this.resolvedAs(entry.alias);
    const base = entry.extends === undefined ? undefined : this.resolvedAs(entry.extends);
    const uses = mergeUses(base?.uses, mergeUses(this.options.usesInCode(name), entry.uses));
    if (base?.outside !== undefined) return { outside: base.outside, uses };
    const type = entry.class === undefined ? base?.type : this.classNamed(name, entry.class);
    const data = base ? this.mergedData(name, base, entry) : givenIn(entry);
    const used = usedPlacesOf(uses);
    const converter = new Converter(name, this.conversion);
    if (!type) {
      const converted = converter.change({ template: base?.template, used }, givenIn(entry));
      return { uses, data, template: data, converted };
    }
    if (!isPlain(data) && !Array.isArray(data)) throw needsObject(name, data);
    const converted = converter.build(type, data, used);
    const template = converted.value;
    const usesInFile = this.options.strict ? usedPlacesOf(entry.uses) : [];
    for (const { path } of usesInFile) {
      const { steps = [], text } = usedPlaceProblem(template, path) ?? {};
      if (text) throw badEntry(name, `${pathOfKeys(steps)} ${text}`, 'uses', ...steps);
    }
    const hasRunCode = converter.hasRunCode || Array.isArray(data) || !!base?.hasRunCode;
    return { uses, type, data, template, converted, hasRunCode };
  }

  private mergedData(name: string, { data }: Resolved, entry: ConfigEntry): unknown {
    if (!('value' in entry)) return data;
    const settings = lenient(this.scope.settings);
    if (!isPlain(entry.value) || !mergePlan(data, settings)) return entry.value;
    try {
      return mergeIntoTemplate(
        name,
        snapshotOf(copyAsTree(data, settings), settings),
        entry.value,
        settings,
      );
    } catch (cause) {
      throw failedEntry(name, [], 'Give it a value that nests less deeply.', cause);
    }
  }

  /** The part of a listing that has the entry's values. */
  private valuesOf(name: string, entry: ConfigEntry): Partial<Listing> {
    const { settings } = this.scope;
    const { type, template, converted, hasRunCode } = this.resolvedAs(name);
    if (!converted) return { overrideFor: (base) => this.overrideForOutside(name, entry, base) };
    const given = givenIn(entry);
    const base = entry.extends === undefined ? undefined : this.resolvedAs(entry.extends);
    // A decorator or a setter may work out one field from others, which an override would leave as they were.
    if (base && type === base.type && !hasRunCode) {
      if (!('value' in entry)) return {};
      const merges = isPlain(given) && mergePlan(base.template, settings);
      const override = merges ? overrideOf(converted, given, 'all') : replace(given);
      return { overrideFor: () => override };
    }
    const passedOn = overrideOf(converted, given, 'passed on');
    const sets = base && maskOf(overrideOf(converted, given, 'template'), settings);
    return { template, sets, overrideFor: () => (passedOn === nothing ? undefined : passedOn) };
  }

  /** The override of an entry whose first base came from code, or from another file. */
  private overrideForOutside(name: string, entry: ConfigEntry, base: Entry): unknown {
    const { template, uses } = base.describeTemplate();
    const named = entry.class === undefined ? undefined : this.classNamed(name, entry.class);
    if (named && template !== undefined && named !== classOf(template)) {
      const problem = `it cannot change the class of ${show(entry.extends)}, which is not in the file.`;
      throw badEntry(name, `${problem}\nRemove its "class".`, 'class');
    }
    if (!('value' in entry)) return {};
    // A factory has no template, so an instance of the class that the entry names stands for one.
    const sample = template ?? (named && attempt(() => new named()));
    const target = sample ?? (named && Object.create(named.prototype));
    if (classOf(target) && !Array.isArray(target) && !isPlain(entry.value))
      throw needsObject(name, entry.value);
    const conversion = { ...this.conversion, ...(target !== sample && { known: undefined }) };
    const used = usedPlacesOf(mergeUses(uses, this.resolvedAs(name).uses));
    const converter = new Converter(name, conversion);
    const converted = converter.change({ template: target, used }, entry.value, target);
    return overrideOf(converted, entry.value, 'all');
  }

  /** The template that a `uses` names, as far as it is known by now. */
  private describe(name: string): TemplateWithUses {
    const { outside, template, uses } = this.resolvedAs(name);
    if (outside === undefined) return { template, used: usedPlacesOf(uses) };
    // A lazy template's builder may need what this very file is about to register.
    const found = attempt(() => this.scope.follow(outside)[1]?.describeTemplate());
    return { template: found?.template, used: usedPlacesOf(mergeUses(found?.uses, uses)) };
  }

  private classNamed(name: string, className: string): Constructor {
    const { classes } = this.options;
    if (Object.hasOwn(classes, className)) return classes[className] as Constructor;
    const problem = `The config entry ${show(name)} needs the class ${show(className)}.`;
    const fix = `Add it to 'classes'. ${suggest(className, Object.keys(classes))}`;
    throw located(new CloneError('UNKNOWN_CLASS', `${problem}\n${fix}`, name), {
      steps: [name, 'class'],
    });
  }
}

function givenIn(entry: ConfigEntry): unknown {
  return 'value' in entry ? entry.value : {};
}

function needsObject(name: string, value: unknown): CloneError {
  return badEntry(name, `its value is ${show(value)}.\nA class needs an object.`, 'value');
}
