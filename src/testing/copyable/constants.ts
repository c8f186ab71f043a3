/**
 * A constant is an object that every build holds. A copy of one is wrong wherever code compares it
 * by identity or writes into it, and most code cannot be seen from here. So every copied constant is
 * reported, but for a few sorts that programs only read.
 */
import type { BuildPair } from '../../builds/pairing.js';
import { outcomeOf } from '../behaviour.js';
import { ancestry, constructorOf, contentsOf, isBuiltInClass, sourceText } from '../built-ins.js';
import { isObject } from '../explore.js';

/** Fewer entries may well be one member of an enum, or one node that ends a list. */
const MIN_TABLE_SIZE = 8;

const optionsKey: RegExp = /^[_$#]*(options|opts|defaults)_?$|[a-z](Options|Opts|Defaults)_?$/;
const internalKey: RegExp = /^[_$#]|_$/;

/** The prototypes of an object's classes, but for the built-in ones. */
function userPrototypesOf(value: unknown): object[] {
  if (!isObject(value)) return [];
  return ancestry(value).filter((link) => !isBuiltInClass(constructorOf(link)));
}

/** The text of a constructor lacks the methods of a class that was compiled for ES5. */
function codeOf(prototype: object): string {
  return Object.values(Object.getOwnPropertyDescriptors(prototype))
    .flatMap(({ value, get, set }) => [value, get, set].map(sourceText))
    .join('\n');
}

/** Finds code that compares what a key holds by identity, looks it up, or writes into it. */
function dependenceOn(key: string): RegExp {
  const name = String.raw`(?<![\w$])${key.replace(/\W/g, '\\$&')}(?![\w$])`;
  const operand = String.raw`[\w$.#?]*${name}(?!\s*[.[(?])`;
  const uses = [
    String.raw`${name}\s*[!=]==?(?!=|\s*(null\b|undefined\b|void\b|true\b|false\b|['"\d]))`,
    String.raw`(?<!(null|undefined|void 0)\s*!?=*)[!=]==?\s*${operand}`,
    String.raw`\b(switch|is|has|get|includes|indexOf|assign)\s*\(\s*${operand}`,
    String.raw`${name}(\.[\w$]+|\[[^\]]*\])+\s*(\+\+|--|([-+*/|&^]|\?\?|\|\||&&)?=(?!=))`,
    String.raw`(\+\+|--|delete\s)[\w$.#]*${name}[.[]`,
    String.raw`${name}[\w$.]*\.(push|pop|shift|unshift|splice|sort|reverse|fill|set)\(`,
  ];
  return new RegExp(uses.join('|'));
}

function isPlain(object: object): boolean {
  const { type } = contentsOf(object);
  const isPlainType = ['Object', 'Array', 'RegExp', 'TypedArray'].includes(type);
  return isPlainType && userPrototypesOf(object).length === 0;
}

/** Many entries, all of one type, as in a table of weights or of characters. */
function isTable(object: object): boolean {
  const entries = Object.values(object);
  const isAlike = entries.every((entry) => typeof entry === typeof entries[0]);
  return entries.length >= MIN_TABLE_SIZE && isAlike && typeof entries[0] !== 'object';
}

/** Whether a class has an `equals` method, by which the copy is as good as the constant. */
function saysItIsEqual(constant: object, copy: unknown): boolean {
  const outcome = outcomeOf(() => Reflect.get(constant, 'equals').call(constant, copy));
  return 'value' in outcome && outcome.value === true;
}

/** Tells the constants of one graph whose copies serve as well as they do. */
export class HarmlessConstants {
  /** The pairs that lie below an instance of a class. */
  private readonly inInstance: Set<BuildPair | undefined> = new Set();
  private readonly prototypes: Set<object> = new Set();
  private code: string | undefined;
  private readonly dependedOn: Map<string, boolean> = new Map();
  private readonly onlyData: Map<object, boolean> = new Map();

  constructor(pairs: readonly BuildPair[]) {
    const instances = new Set<BuildPair | undefined>();
    for (const pair of pairs) {
      if (instances.has(pair.holder) || this.inInstance.has(pair.holder)) this.inInstance.add(pair);
      for (const prototype of userPrototypesOf(pair.first)) {
        instances.add(pair);
        this.prototypes.add(prototype);
      }
    }
  }

  has(pair: BuildPair): boolean {
    const constant = pair.first as object;
    const key = pair.place?.key;
    // An element, a Map's key or a Set's member may be searched for.
    if (typeof key !== 'string' || Array.isArray(pair.holder?.first)) return false;
    return this.isOfHarmlessSort(constant, key, pair) && !this.isDependedOn(key);
  }

  private isOfHarmlessSort(constant: object, key: string, pair: BuildPair): boolean {
    if (contentsOf(constant).type === 'RegExp') return true;
    // Outside a class, the code that uses it is unknown.
    if (!this.inInstance.has(pair)) return false;
    if (!isPlain(constant)) return internalKey.test(key) && saysItIsEqual(constant, pair.copy);
    // A list among options is a default too, where a record might be one member of an enum.
    const isListInOptions =
      Array.isArray(constant) && optionsKey.test(String(pair.holder?.place?.key));
    const isRead = optionsKey.test(key) || isListInOptions || isTable(constant);
    return isRead && this.isOnlyData(constant);
  }

  /** Whether all that a constant holds is plain data, on whose identity no class depends. */
  private isOnlyData(constant: object): boolean {
    const known = this.onlyData.get(constant);
    if (known !== undefined) return known;
    const objects = new Set([constant]);
    let isData = true;
    for (const object of objects) {
      isData &&= isPlain(object);
      if (!isData) break;
      for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
        if (!isObject(value)) continue;
        isData &&= Array.isArray(object) || !this.isDependedOn(key);
        objects.add(value);
      }
    }
    this.onlyData.set(constant, isData);
    return isData;
  }

  private isDependedOn(key: string): boolean {
    this.code ??= [...this.prototypes].map(codeOf).join('\n');
    const answer = this.dependedOn.get(key) ?? dependenceOn(key).test(this.code);
    this.dependedOn.set(key, answer);
    return answer;
  }
}
