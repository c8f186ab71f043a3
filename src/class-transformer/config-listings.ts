import type { ClassTransformOptions } from 'class-transformer';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys } from '../errors/path.js';
import { callUser } from '../errors/user-function.js';
import { maskOf } from '../overrides/key-mask.js';
import type { Listing } from '../registry/adopt.js';
import type { Entry } from '../registry/entry.js';
import { mergeUses } from '../registry/relations.js';
import type { Scope } from '../registry/scope.js';
import { blame } from '../serialize/reading/blame.js';
import { badEntry, type ConfigEntry, flattenEntries } from './config-entries.js';
import { dateProblem } from './dates.js';
import { Decorators } from './decorators.js';
import { limitsFor } from './limits.js';
import { classOf, eachPair, isPlain, type Pair, stepsOf } from './pairs.js';
import { Strictness } from './strict.js';
import { strayKeysOfUses } from './strict-uses.js';
import { toInstance } from './transform.js';
import { claimsOfPair, overrideOfPair } from './variants.js';

/** How the values of a config become templates. */
export interface Building {
  readonly classes: Readonly<Record<string, object>>;
  readonly transform: ClassTransformOptions | undefined;
  readonly strict: boolean;
}

/** Turns the entries of one config into what the registry adopts. */
export class ConfigListings {
  private readonly decorators: Decorators;

  constructor(
    private readonly scope: Scope,
    private readonly building: Building,
  ) {
    this.decorators = new Decorators(building.transform);
  }

  of(entries: ReadonlyMap<string, ConfigEntry>): Listing[] {
    const flat = flattenEntries(entries, (name) => !!this.scope.follow(name)[1]);
    const templates = new Map<string, unknown>();
    // Bases first, so that a mistake is reported where it is written.
    for (const [name, whole] of flat) {
      if (entries.get(name)?.alias === undefined) templates.set(name, this.template(name, whole));
    }
    if (this.building.strict) this.checkUses(flat, templates);
    return [...entries].map(([name, entry]): Listing => {
      if (entry.alias !== undefined) return { name, aliasOf: entry.alias };
      const listing = { name, derivedFrom: entry.extends, uses: entry.uses };
      if (!templates.has(name))
        return { ...listing, overrideFor: (base) => this.override(name, entry, base) };
      const template = templates.get(name);
      if (entry.extends === undefined) return { ...listing, template };
      const given = 'value' in entry ? entry.value : {};
      const claims =
        flat.get(name)?.class === undefined
          ? maskOf(given, this.scope.settings)
          : claimsOfPair({ given, made: template }, this.decorators);
      return { ...listing, template, claims };
    });
  }

  private checkUses(
    flat: ReadonlyMap<string, ConfigEntry>,
    templates: ReadonlyMap<string, unknown>,
  ): void {
    const templateNamed = (name: string): unknown =>
      templates.has(name)
        ? templates.get(name)
        : this.scope.follow(name)[1]?.compiled?.whole?.draft();
    for (const [name, template] of templates) {
      const [stray] = strayKeysOfUses(flat.get(name)?.uses, template, templateNamed);
      if (stray)
        throw badEntry(
          name,
          `${pathOfKeys(stray.steps.slice(1))} ${stray.problem}`,
          ...stray.steps,
        );
    }
  }

  private template(name: string, entry: ConfigEntry): unknown {
    if (entry.class === undefined) return entry.value;
    return this.convert(name, this.classNamed(name, entry.class), entry.value).made;
  }

  /** For an entry whose base came from outside the file. */
  private override(name: string, entry: ConfigEntry, base: Entry): unknown {
    const { whole, uses } = base.pipeline();
    const template = whole?.draft();
    const named = entry.class === undefined ? undefined : this.classNamed(name, entry.class);
    if (named && whole && named !== classOf(template)) {
      throw badEntry(
        name,
        `it cannot change the class of ${show(entry.extends)}, which is not in the file.\nRemove its "class".`,
        'class',
      );
    }
    const type = named ?? classOf(template);
    if (!('value' in entry)) return {};
    if (!type || Array.isArray(template)) {
      this.check(name, { given: entry.value, made: entry.value }, template);
      return entry.value;
    }
    const pair = this.convert(name, type, entry.value, { template });
    return overrideOfPair(pair, template, mergeUses(uses, entry.uses), this.decorators);
  }

  private classNamed(name: string, className: string): object {
    const { classes } = this.building;
    if (Object.hasOwn(classes, className)) return classes[className] as object;
    const problem = `The config entry ${show(name)} needs the class ${show(className)}.`;
    const fix = `Add it to 'classes'. ${suggest(className, Object.keys(classes))}`;
    throw blame(new CloneError('UNKNOWN_CLASS', `${problem}\n${fix}`, name), {
      steps: [name, 'class'],
    });
  }

  private convert(name: string, type: object, given: unknown, base?: { template: unknown }): Pair {
    if (!isPlain(given) && (base || !Array.isArray(given))) {
      throw badEntry(name, `its value is ${show(given)}.\nA class needs an object.`, 'value');
    }
    return callUser(name, 'transformation', () => {
      const made = toInstance(type, given, {
        options: this.building.transform,
        isPartial: !!base,
        watch: limitsFor(show(name), this.scope.settings.maxNodes),
      });
      const pair = { given, made };
      this.check(name, pair, base?.template);
      return pair;
    });
  }

  private check(name: string, root: Pair, base: unknown): void {
    const { decorators } = this;
    const strictness = this.building.strict ? new Strictness(decorators, base) : undefined;
    eachPair(root, decorators, (pair) => {
      const problem = dateProblem(pair, decorators);
      const finding = problem === undefined ? strictness?.check(pair) : { problem, key: undefined };
      if (!finding) return;
      const steps = stepsOf(pair).concat(finding.key ?? []);
      throw badEntry(name, `${pathOfKeys(steps)} ${finding.problem}`, 'value', ...steps);
    });
  }
}
