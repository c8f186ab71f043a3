import { CopyMaker, snapshotOf } from '../clone/copy-maker.js';
import { type Bag, isObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import type { Place } from '../walk/trail.js';
import { isReference } from '../walk/traverse.js';
import { PASS, Walk } from '../walk/walk.js';
import type { Custody } from './custody.js';
import { contentOf, mark } from './markers.js';

/** Copies the values of one override, keeping the sharing among them, and resolves its markers. */
export class OverrideValues {
  private readonly maker: CopyMaker;
  private readonly walk: Walk;

  /** `origin` gives the place of the value that is being copied, should an error need it. */
  constructor(settings: Settings, custody: Custody, origin: () => Place | undefined) {
    custody.kept ??= new Set();
    const { kept, locks, made } = custody;
    this.maker = new CopyMaker({ kept, locks, intercept: resolveMarker, made });
    this.walk = new Walk(settings, this.maker);
    this.walk.trail.origin = origin;
  }

  copy(value: object): unknown {
    return this.walk.run(value);
  }

  /** While a part of the override is being merged, a cycle back to it closes on the object that takes it. */
  standIn(part: object, target: object | undefined): void {
    if (target) this.walk.seen.set(part, target);
    else this.walk.seen.delete(part);
  }

  /** Runs the `afterCopy` of the values. */
  finish(): void {
    this.maker.finish();
  }
}

function resolveMarker(source: Bag, walk: Walk): unknown {
  const content = contentOf(source);
  if (!content || 'each' in content) return PASS;
  const value = 'ref' in content ? content.ref() : content.replace;
  if (!isReference(value)) return value;
  return 'ref' in content ? walk.keep(value) : walk.enter(value);
}

/** Overrides as they are now, with their markers, to be applied later or many times. */
export function holdOverride(override: unknown, settings: Settings): unknown {
  const intercept = (source: Bag, walk: Walk): unknown => {
    const content = contentOf(source);
    if (!content) return PASS;
    return 'replace' in content ? mark({ replace: walk.visit(content.replace) }) : source;
  };
  // In a list, as an override's values are never at the root of a copy.
  return isObject(override)
    ? (snapshotOf([override], settings, { intercept }) as unknown[])[0]
    : override;
}
