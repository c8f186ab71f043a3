import { type Bag, className, isObject } from '../kinds/reflection.js';
import { callHook, copyHook } from '../rules/copy-hook.js';
import { allocate, fill } from './construct.js';
import { failure, type Node, ruleFailure } from './node.js';
import { Walk } from './walk.js';

/** Checks what a copy function or a `decode` returned for a node. */
export function checkResult(node: Node, result: unknown, inherited: boolean | undefined): object {
  if (!isObject(result))
    throw failure('RULE_FAILED', node, 'its rule made no object.\nReturn the copy.');
  const prototype = Object.getPrototypeOf(result);
  if (inherited && prototype !== node.plan.prototype) {
    throw failure(
      'SLICED',
      node,
      `its inherited rule made a ${className(prototype)}.\nGive it a rule of its own.`,
    );
  }
  return result;
}

/** Copy functions call one another, so they alone can use up the call stack. */
function explainOverflow(node: Node, error: Error): Error {
  const { message } = Object(error.cause ?? error);
  return node.parent && /^(Maximum call|too much rec)/.test(message)
    ? failure('LIMIT', node, 'copy functions nest too deep.\nUse encode and decode.')
    : error;
}

/** The one-off copy: allocate, remember, fill. It is all that a cloner without rules needs. */
export class CopyWalk extends Walk {
  protected open(node: Node): object {
    return allocate(node, node.values);
  }

  protected close(node: Node): void {
    fill(node.target as object, node, node.values);
  }

  protected byRule(node: Node, source: Bag): boolean {
    const { seen } = this;
    const copy = node.plan.copy ?? (Object.hasOwn(source, copyHook) && callHook);
    if (!copy) return false;
    node.source = source;
    seen.set(source, null);
    this.top = node;
    let error: unknown;
    let result: unknown;
    try {
      result = copy(source, {
        clone: <T>(child: T): T => {
          node.values = [child];
          try {
            return this.visit(child) as T;
          } catch (childError) {
            error ??= childError;
            throw childError;
          }
        },
        remember<T>(made: T): T {
          seen.set(source, made as object);
          return made;
        },
      });
    } catch (cause) {
      error ??= ruleFailure(node, 'copy function', cause);
    }
    // Also where the function caught it: the graph now holds objects that were never filled.
    if (error) throw explainOverflow(node, error as Error);
    if (result !== (seen.get(source) ?? result)) {
      throw failure('RULE_FAILED', node, 'it remembered another object.\nReturn the copy.');
    }
    this.top = node.parent;
    node.target = checkResult(node, result, node.plan.copyInherited);
    seen.set(source, node.target);
    return true;
  }
}
