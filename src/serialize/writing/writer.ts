import type { SuperJSON } from 'superjson';
import type { Blueprint } from '../blueprint/capture.js';
import { ACCESSOR, HIDDEN, Node } from '../clone/node.js';
import { isErrorKind } from '../kinds/errors.js';
import { type Bag, className, define } from '../kinds/reflection.js';
import { annotationOf, type Note } from './annotations.js';
import { toBase64 } from './base64.js';
import * as format from './format.js';
import { unserializable } from './text-capture.js';
import { classOfKind, type Vocabulary, wellKnownSymbol } from './vocabulary.js';

/** Turns one blueprint into a document. */
export class Writer {
  /** The annotation of the value that was written last. Whoever holds that value takes it. */
  private note: Note | undefined = undefined;
  private readonly ids: Map<Node, number> = new Map();
  private readonly deferred: Node[] = [];

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly superjson: SuperJSON,
    private readonly errorStacks: boolean,
  ) {}

  document({ root }: Blueprint): format.SerializedDocument {
    let json = this.value(root, undefined, 0, 0);
    if (this.deferred.length > 0) {
      const notes = this.collect(undefined, format.ROOT);
      const more: unknown[] = [];
      let moreNotes: Note | undefined;
      for (const node of this.deferred) {
        more.push(this.object(node, this.ids.get(node), 0));
        moreNotes = this.collect(moreNotes, more.length - 1);
      }
      json = { [format.ROOT]: json, [format.MORE]: more };
      this.note = moreNotes;
      this.note = this.collect(notes, format.MORE);
    }
    const document = { protoclone: format.FORMAT, json: json as format.Json };
    return this.note ? { ...document, meta: { values: annotationOf(this.note), v: 1 } } : document;
  }

  /** Moves the last value's annotation, if it has one, under `key` in those of its holder. */
  private collect(notes: Note | undefined, key: string | number): Note | undefined {
    const { note } = this;
    if (!note) return notes;
    this.note = undefined;
    if (!notes) return { type: undefined, below: [[key, note]] };
    notes.below?.push([key, note]);
    return notes;
  }

  private value(value: unknown, holder: Node | undefined, place: number, depth: number): unknown {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'number') {
      return Number.isFinite(value) && !Object.is(value, -0) ? value : this.leaf(value);
    }
    if (value === undefined || typeof value === 'bigint') return this.leaf(value);
    if (!(value instanceof Node)) {
      const [marker, name] = this.nameOf(value, holder, place);
      return { [marker]: name };
    }
    if (value.holders === 1 && depth < format.SAFE_DEPTH)
      return this.object(value, undefined, depth);
    let id = this.ids.get(value);
    if (id === undefined) {
      id = this.ids.size + 1;
      this.ids.set(value, id);
      if (depth < format.SAFE_DEPTH) return this.object(value, id, depth);
      this.deferred.push(value);
    }
    return { [format.REF]: id };
  }

  private leaf(value: unknown): unknown {
    const { json, meta } = this.superjson.serialize(value as undefined);
    this.note = { type: (meta?.values as unknown[] | undefined)?.[0], below: undefined };
    return json;
  }

  /** The marker and the name under which a value travels. */
  private nameOf(value: unknown, holder: Node | undefined, place: number): [string, string] {
    const shared = this.vocabulary.sharedNames.get(value);
    if (shared !== undefined) return [format.SHARED_NAME, shared];
    if (typeof value === 'symbol') {
      const key = Symbol.keyFor(value);
      if (key !== undefined) return [format.SYMBOL, key];
      const name = value.description?.replace(/^Symbol\./, '') ?? '';
      if (wellKnownSymbol(name) === value) return [format.WELL_KNOWN, name];
    }
    const isInstance = typeof value === 'object';
    const what = isInstance ? className(Object.getPrototypeOf(value)) : `a ${typeof value}`;
    const codec =
      isInstance && what !== 'Object'
        ? `, or add classRule(${what}, { name, encode, decode })`
        : '';
    const problem = `it is shared, and has no name.\nName it in createCloner({ shared })${codec}.`;
    throw unserializable(what, holder, place, problem);
  }

  private object(node: Node, id: number | undefined, depth: number): unknown {
    const { kind, plan, source } = node;
    const rule =
      plan.builtIn && !source ? undefined : this.vocabulary.rulesByPrototype.get(plan.prototype);
    const isBare =
      plan.builtIn && !source && (kind ? classOfKind(kind) === plan.kind?.name : !plan.kind);
    if (!rule && !isBare && plan.prototype) {
      const name = className(plan.prototype);
      const problem = `its class has no name.\nAdd classRule(${name}, { name: '${name}' }).`;
      throw unserializable(name, node.parent, node.place, problem);
    }
    if (isBare && kind && node.keys.length === 0) {
      const carried = this.carried(node, depth);
      if (carried !== undefined) {
        if (id === undefined) return carried;
        this.note = this.collect(undefined, format.VALUE);
        return { [format.ID]: id, [format.VALUE]: carried };
      }
    }

    const json: Bag = {};
    if (id !== undefined) json[format.ID] = id;
    if (rule || !plan.prototype) json[format.CLASS] = rule?.options.name ?? null;
    if ((rule?.options.version ?? 1) > 1) json[format.VERSION] = rule?.options.version;
    let notes: Note | undefined;
    if (source) {
      json[format.DATA] = this.value(node.values[0], node, 0, depth + 1);
      notes = this.collect(notes, format.DATA);
    } else if (kind) {
      json[format.KIND] = kind.name;
      if (node.count > 0) json[format.CONTENTS] = this.list(node, 0, node.count, depth);
      notes = this.collect(notes, format.CONTENTS);
    }
    this.note = this.fields(node, json, notes, depth);
    return json;
  }

  /** The object in superjson's own form, if that keeps all of it. */
  private carried(node: Node, depth: number): unknown {
    const { kind, values, count } = node;
    switch (kind?.name) {
      case 'Array':
        return this.list(node, 0, count, depth);
      case 'Set': {
        const members = this.list(node, 0, count, depth);
        this.note = { type: 'set', below: this.note?.below };
        return members;
      }
      case 'Map': {
        const entries: unknown[] = [];
        let notes: Note | undefined;
        for (let from = 0; from < count; from += 2) {
          entries.push(this.list(node, from, from + 2, depth));
          notes = this.collect(notes, from / 2);
        }
        this.note = { type: 'map', below: notes?.below };
        return entries;
      }
      case 'Date':
        return Number.isNaN(values[0]) ? undefined : this.leaf(kind.allocate(values, count));
      case 'RegExp':
        return Object.is(values[2], 0) ? this.leaf(kind.allocate(values, count)) : undefined;
      case 'URL':
        return this.leaf(kind.allocate(values, count));
      default:
        return undefined;
    }
  }

  private list(node: Node, from: number, to: number, depth: number): unknown[] {
    const holdsBytes = !node.kind?.fill && node.values[0] instanceof Uint8Array;
    const json = node.values.slice(from, to);
    let notes: Note | undefined;
    for (let index = 0; index < json.length; index++) {
      json[index] =
        holdsBytes && index === 0
          ? { [format.BYTES]: toBase64(json[0] as Uint8Array) }
          : this.value(json[index], node, from + index, depth + 1);
      notes = this.collect(notes, index);
    }
    this.note = notes;
    return json;
  }

  private fields(node: Node, json: Bag, before: Note | undefined, depth: number): Note | undefined {
    const { keys, values, count, traits } = node;
    const dropsStack = !this.errorStacks && !!node.plan.kind && isErrorKind(node.plan.kind);
    let notes = before;
    let hidden: string[] | undefined;
    for (let place = count; place < count + keys.length; place++) {
      const key = keys[place - count] as string | symbol;
      const trait = traits?.[place] ?? 0;
      if (dropsStack && key === 'stack') continue;
      if (trait & ACCESSOR) {
        const fix = `Omit the field, or save its value with properties: 'enumerable'.`;
        throw unserializable('an accessor', node, place, `text holds no code.\n${fix}`);
      }
      let name: string;
      if (typeof key === 'symbol') name = this.nameOf(key, node, place).join(':');
      else name = format.needsEscape(key) ? `${format.ESCAPED}:${key}` : key;
      const written = this.value(values[place], node, place, depth + 1);
      if (name in Object.prototype) define(json, name, written);
      else json[name] = written;
      notes = this.collect(notes, name);
      if (trait & HIDDEN) {
        hidden ??= [];
        hidden.push(name);
      }
    }
    if (hidden) json[format.HIDDEN_KEYS] = hidden;
    return notes;
  }
}
