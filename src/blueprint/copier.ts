import type { CopyCall } from '../clone/copy-function.js';
import { CopyMaker, locksFor, runAfterCopy, sharingStillTied } from '../clone/copy-maker.js';
import type { Settings } from '../rules/settings.js';
import { applyLocks, type Locks } from '../walk/locks.js';
import { Walk } from '../walk/walk.js';
import type { Table } from './assemble.js';
import { type Blueprint, type Part, placeOf } from './blueprint.js';
import { capture } from './capture.js';
import { type CopyBuilder, hotBuilder, sizeOf } from './hot.js';
import { interpret } from './interpret.js';
import { needsFinishing } from './layout.js';
import { type Calls, isSameRecording, type Recording, Replay, record } from './replay.js';

/** A template is hot after this many copies, or sooner once they add up to `HOT_SIZE` values. */
const HOT_COPIES = 100;
const HOT_SIZE = 200_000;

/** What is asked of one copy. */
export interface CopyOptions {
  /** Takes the locks, where they are to go on later. */
  readonly locks?: Locks | undefined;
  readonly skipsAfterCopy?: boolean;
  readonly onCopyFunction?: (call: CopyCall) => void;
}

const noOptions: CopyOptions = {};

function coldBuilder(blueprint: Blueprint): CopyBuilder {
  const walked: [Part, number][] = [];
  const unfinished: [Part, number][] = [];
  for (const part of blueprint.parts) {
    if (part.source) walked.push([part, part.index]);
    else if (needsFinishing(part)) unfinished.push([part, part.index]);
  }
  return {
    make: (table) => interpret(blueprint, table),
    slots: blueprint.parts.length,
    walked,
    unfinished,
  };
}

/** Makes copies of a template: at first by interpreting its blueprint, and by a builder of its own once hot. */
export class Copier {
  /** A new copy. The function is replaced as the template warms up, so read it for each call. */
  copy: () => unknown = () => this.make(noOptions);
  readonly blueprint: Blueprint;
  readonly settings: Settings;
  /** The builder whose table has a place for every part. */
  readonly cold: CopyBuilder;
  private builder: CopyBuilder;
  private untilHot: number;
  private lastRecording: Recording | undefined = undefined;
  private readonly snapshot: readonly object[] | undefined;

  constructor(template: unknown, settings: Settings) {
    let captured = capture(template, settings);
    const needsTrial = captured.hasOpenTies && settings.uncopyable === 'share';
    this.settings = needsTrial ? sharingStillTied(template, settings) : settings;
    if (this.settings !== settings) captured = capture(template, this.settings);
    this.blueprint = captured.blueprint;
    this.snapshot = captured.snapshot;
    this.cold = coldBuilder(this.blueprint);
    this.builder = this.cold;
    this.untilHot = Math.max(3, Math.min(HOT_COPIES, Math.ceil(HOT_SIZE / sizeOf(this.blueprint))));
  }

  make(options: CopyOptions): unknown {
    if (this.builder !== this.cold || options.skipsAfterCopy)
      return this.build(this.builder, options);
    // The last two cold copies show whether the copy functions do the same each time.
    const calls: Calls | undefined =
      --this.untilHot < 2 && this.cold.walked.length > 0 ? new Map() : undefined;
    const onCopyFunction = (call: CopyCall): void => void calls?.set(call.source, call);
    const copy = this.build(this.cold, calls ? { ...options, onCopyFunction } : options);
    const recording =
      calls &&
      this.snapshot &&
      record(this.blueprint, calls, new Set(this.snapshot), this.settings);
    if (this.untilHot <= 0) this.warmUp(recording);
    else this.lastRecording = recording;
    return copy;
  }

  /** Builds a copy into a table, in the way of one builder. */
  build(
    builder: CopyBuilder,
    options: CopyOptions,
    table: Table = new Array(builder.slots),
  ): unknown {
    const { walked, unfinished } = builder;
    if (walked.length + unfinished.length === 0) return builder.make(table);
    const locks = options.locks ?? locksFor(this.settings);
    const maker = walked.length > 0 ? this.walk(walked, table, locks, options) : undefined;
    const copy = builder.make(table);
    if (!options.skipsAfterCopy) maker?.finish();
    for (const [part, slot] of unfinished) {
      const { plan, lock } = part.shape;
      const object = table[slot] as object;
      if (lock) locks?.set(object, lock);
      if (!plan.afterCopy || options.skipsAfterCopy) continue;
      runAfterCopy({ plan, place: () => placeOf(this.blueprint, part) }, object);
    }
    if (!options.locks) applyLocks(locks);
    return copy;
  }

  /** All that the user's functions can reach is copied in one walk. */
  private walk(
    walked: CopyBuilder['walked'],
    table: Table,
    locks: Locks | undefined,
    { onCopyFunction }: CopyOptions,
  ): CopyMaker {
    const { blueprint } = this;
    const maker = new CopyMaker({ locks, onCopyFunction });
    const walk = new Walk(this.settings, maker);
    walk.run(undefined, () => {
      for (const [part, slot] of walked) {
        walk.trail.origin = part === blueprint.root ? undefined : () => placeOf(blueprint, part);
        table[slot] = walk.visit(part.source);
      }
    });
    return maker;
  }

  private warmUp(recording: Recording | undefined): void {
    const { blueprint, settings, lastRecording } = this;
    this.lastRecording = undefined;
    const builder = hotBuilder(blueprint, settings);
    this.builder = builder;
    const general = builder.standalone ?? (() => this.build(builder, noOptions));
    this.copy = general;
    if (!recording || !lastRecording || !isSameRecording(lastRecording, recording)) return;
    const replay = new Replay(blueprint, recording, settings);
    const { make } = replay;
    this.copy = () => {
      try {
        const copy = make();
        if (!replay.isBroken) return copy;
      } catch (error) {
        if (!replay.isBroken) throw error;
      }
      this.copy = general;
      return general();
    };
  }
}
