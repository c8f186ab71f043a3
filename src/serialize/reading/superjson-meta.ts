import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { pathOfKeys } from '../../errors/path.js';
import { isIndex } from '../../kinds/arrays.js';
import { type AnyObject, isObject } from '../../kinds/reflection.js';
import { isJsonObject, malformed } from '../format.js';
import { Annotated, type DecodedTree } from './annotated.js';
import { located } from './error-location.js';
import { INVALID_LEAF, invalidLeafProblem, leafOf } from './leaf-value.js';
import { PathCursor } from './path-cursor.js';

/** A place in the JSON tree that can be written to. */
type JsonSlot = readonly [holder: AnyObject, key: string | number];

/** An annotation that is still to be applied, and its place. */
interface PendingAnnotation {
  readonly holder: AnyObject;
  readonly key: string | number;
  readonly annotation: unknown;
  readonly path: string;
}

/** Places that hold one value. `original` is the path of the one that has its JSON; the root has none. */
interface EqualPlaces {
  original: string | undefined;
}

/**
 * Applies a document's `meta` to its `json`, in place. The paths are followed only along own keys,
 * without recursion, and checking each step.
 */
class MetaReader {
  /** Holds the root, so that it has a place like any other value. */
  readonly box: AnyObject;
  /** Whether any place is now an `Annotated`. */
  hasAnnotated = false;
  leafObjects = 0;

  constructor(
    json: unknown,
    private readonly escapesBackslash: boolean,
    /** Whether superjson wrote the document. It makes `meta` before JSON drops what it cannot hold. */
    private readonly mayNameDropped: boolean,
  ) {
    this.box = { json };
  }

  applyValues(values: unknown): void {
    const pending: PendingAnnotation[] = [
      { holder: this.box, key: 'json', annotation: values, path: '' },
    ];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { holder, key, annotation, path } = next;
      let below = annotation;
      if (Array.isArray(annotation)) {
        if (annotation.length > 2) throw this.bad('an annotation is too long', path);
        holder[key] = this.revive(annotation[0], holder[key], path);
        below = annotation[1];
        if (below === undefined) continue;
      }
      if (!isJsonObject(below)) throw this.bad('an annotation is not an array or an object', path);
      const cursor = new PathCursor(holder[key]);
      for (const steps of Object.keys(below)) {
        const annotation = below[steps];
        const isFound = cursor.moveTo(steps);
        if (isFound && this.applyLeaf(annotation, cursor.holder, cursor.key)) continue;
        const whole = path ? `${path}.${steps}` : steps;
        if (isFound) {
          pending.push({ holder: cursor.holder, key: cursor.key, annotation, path: whole });
        } else {
          const slot = this.follow([holder, key], this.split(steps), whole);
          if (slot) pending.push({ holder: slot[0], key: slot[1], annotation, path: whole });
        }
      }
    }
  }

  applyEqualities(equalities: unknown): void {
    const [ofRoot, others = {}] = Array.isArray(equalities) ? equalities : [[], equalities];
    if (!isJsonObject(others)) throw malformed('its referentialEqualities are not an object');
    const links: [group: EqualPlaces, twin: string][] = [];
    const add = (original: string | undefined, twins: unknown): void => {
      if (!Array.isArray(twins) || twins.some((path) => typeof path !== 'string')) {
        throw malformed('its referentialEqualities are not lists of paths');
      }
      const group = { original };
      for (const twin of twins) links.push([group, twin]);
    };
    add(undefined, ofRoot);
    for (const path of Object.keys(others)) add(path, others[path]);
    const root: JsonSlot = [this.box, 'json'];
    const slotAt = (path: string | undefined): JsonSlot | undefined =>
      path === undefined ? root : this.follow(root, this.split(path), path, true);
    // Outer places first, as a longer path may lead through one.
    const byDepth = links
      .map((link) => [this.split(link[1]).length, ...link] as const)
      .sort((a, b) => a[0] - b[0]);
    for (const [, group, path] of byDepth) {
      const original = slotAt(group.original);
      const twin = slotAt(path);
      if (!twin) continue;
      if (!original) {
        group.original = path;
        continue;
      }
      const [holder, key] = original;
      const value = holder[key];
      if (isJsonObject(value) || Array.isArray(value))
        holder[key] = this.annotate('repeated', value);
      twin[0][twin[1]] = holder[key];
    }
  }

  /** Most annotations are those of a sound leaf, which need not wait. False for any other. */
  private applyLeaf(annotation: unknown, holder: AnyObject, key: string | number): boolean {
    // In superjson's own documents, a later path may lead into the string of a leaf.
    if (this.mayNameDropped || !Array.isArray(annotation) || annotation.length !== 1) return false;
    const leaf = leafOf(annotation[0], holder[key]);
    if (leaf === INVALID_LEAF) return false;
    if (isObject(leaf)) this.leafObjects++;
    holder[key] = leaf;
    return true;
  }

  private annotate(type: Annotated['type'], json: unknown): Annotated {
    this.hasAnnotated = true;
    return new Annotated(type, json);
  }

  private revive(type: unknown, json: unknown, path: string): unknown {
    if (type === 'map' || type === 'set' || type === 'Error') {
      if (type === 'Error' ? isJsonObject(json) : Array.isArray(json))
        return this.annotate(type, json);
    } else if (Array.isArray(type) && ['class', 'custom', 'symbol'].includes(type[0])) {
      const problem = `The document needs ${show(type[1])}, which was registered with superjson.`;
      const fix = 'Read it with superjson, and save it again with protoclone.';
      throw this.at(
        path,
        new CloneError('UNKNOWN_CLASS', `${problem}\n${fix}`, this.readable(path)),
      );
    }
    const leaf = leafOf(type, json);
    if (leaf === INVALID_LEAF) throw this.bad(invalidLeafProblem(type, json), path);
    if (isObject(leaf)) this.leafObjects++;
    return leaf;
  }

  private split(path: string): string[] {
    if (!path.includes('\\')) return path.split('.');
    const steps = [''];
    for (const [token] of path.matchAll(
      this.escapesBackslash ? /\\[\\.]|[\s\S]/g : /\\\.|[\s\S]/g,
    )) {
      if (token === '.') steps.push('');
      else steps[steps.length - 1] += token.slice(-1);
    }
    return steps;
  }

  /**
   * Nothing for a place that JSON dropped: a named key of an array, what lay under an object whose
   * `toJSON` gave a string or, if it `mayBeFunction`, the last key.
   */
  private follow(
    from: JsonSlot,
    steps: string[],
    path: string,
    mayBeFunction = false,
  ): JsonSlot | undefined {
    let [holder, key] = from;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as string;
      let value = holder[key];
      if (value instanceof Annotated) value = value.json;
      const isList = Array.isArray(value);
      const isContainer = isList ? step !== 'length' : isJsonObject(value);
      if (!isContainer || !Object.hasOwn(value as object, step)) {
        const wasDropped = isList
          ? isContainer && !isIndex(step)
          : typeof value === 'string' ||
            (isContainer && mayBeFunction && index === steps.length - 1);
        const isWritable = !steps.some((name) => /^(__proto__|constructor|prototype)$/.test(name));
        if (this.mayNameDropped && wasDropped && isWritable) return undefined;
        throw this.bad('meta names a place that json does not have', path);
      }
      holder = value as AnyObject;
      key = step;
    }
    return [holder, key];
  }

  private readable(path: string): string {
    return path && pathOfKeys(this.split(path));
  }

  private bad(problem: string, path: string): CloneError {
    return this.at(path, malformed(problem, this.readable(path)));
  }

  private at(path: string, error: CloneError): CloneError {
    return located(error, { steps: ['json', ...(path ? this.split(path) : [])] });
  }
}

export function applyMeta(json: unknown, meta: unknown, isProtoclone: boolean): DecodedTree {
  if (meta === undefined) return { root: json, hasAnnotated: false, leafObjects: 0 };
  if (!isJsonObject(meta)) throw malformed('its meta is not an object');
  const { values, referentialEqualities, v = 0 } = meta;
  if (v !== 0 && v !== 1) throw malformed(`its meta has the unknown version ${show(v)}`);
  const stray = Object.keys(meta).find(
    (key) => key !== 'values' && key !== 'v' && key !== 'referentialEqualities',
  );
  if (stray !== undefined) throw malformed(`its meta has the unknown key ${show(stray)}`);
  const reader = new MetaReader(json, v === 1, !isProtoclone);
  if (values !== undefined) reader.applyValues(values);
  if (referentialEqualities !== undefined) reader.applyEqualities(referentialEqualities);
  const { box, hasAnnotated, leafObjects } = reader;
  return { root: box.json, hasAnnotated, leafObjects };
}
