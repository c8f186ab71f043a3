import type { AnyObject } from '../../kinds/reflection.js';
import { isJsonObject } from '../format.js';
import { Annotated } from './annotated.js';

const DOT = 46;
const BACKSLASH = 92;
const ZERO = 48;

/** The index that a part of a path spells, or -1. */
function indexIn(path: string, from: number, to: number): number {
  if (to === from || (to > from + 1 && path.charCodeAt(from) === ZERO)) return -1;
  let index = 0;
  for (let at = from; at < to; at++) {
    const digit = path.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    index = index * 10 + digit;
  }
  return index;
}

/**
 * Follows the paths of `meta` from one place of a JSON tree. Neighbouring paths mostly start alike,
 * so each is followed only from where it parts from the last.
 */
export class PathCursor {
  /** The place that the last path led to. */
  holder: AnyObject = {};
  key: string | number = '';
  private last = '';
  /** By level, the value in which the last path took its step. */
  private readonly values: unknown[];

  constructor(start: unknown) {
    this.values = [start];
  }

  /** False for a path with an escape, and for one that leads nowhere. */
  moveTo(path: string): boolean {
    const { last, values } = this;
    this.last = '';
    let level = 0;
    let from = 0;
    let at = 0;
    for (const end = Math.min(last.length, path.length); at < end; at++) {
      const unit = path.charCodeAt(at);
      if (unit !== last.charCodeAt(at)) break;
      if (unit !== DOT) continue;
      level++;
      from = at + 1;
    }
    for (; ; at++) {
      const unit = at < path.length ? path.charCodeAt(at) : DOT;
      if (unit === BACKSLASH) return false;
      if (unit !== DOT) continue;
      if (!this.step(values[level], path, from, at)) return false;
      if (at === path.length) break;
      values[++level] = this.holder[this.key];
      from = at + 1;
    }
    this.last = path;
    return true;
  }

  private step(value: unknown, path: string, from: number, to: number): boolean {
    const json = value instanceof Annotated ? value.json : value;
    this.holder = json as AnyObject;
    if (Array.isArray(json)) {
      this.key = indexIn(path, from, to);
      return this.key >= 0 && this.key < json.length;
    }
    this.key = path.slice(from, to);
    return isJsonObject(json) && Object.hasOwn(json, this.key);
  }
}
