/** The last number that a sequence gave. */
export interface Counter {
  last: number;
}

interface Taken {
  readonly counter: Counter;
  readonly number: number;
  /** Set once the number may be in a saved record, and so must never be given again. */
  isFinal: boolean;
}

/** The log that is told of every number, whichever call takes it. */
let observer: SequenceLog | undefined;

export function nextNumber(counter: Counter): number {
  const number = ++counter.last;
  observer?.note(counter, number);
  return number;
}

export function giveBack(counter: Counter, number: number): void {
  // Not if another call has the next number, which would then be given twice.
  if (counter.last === number) counter.last--;
}

/** The numbers that one call has taken, so that it can give them back if it fails. */
export class SequenceLog {
  private readonly taken: Taken[] = [];
  private readonly spare: Taken[];

  /** It first hands out the numbers of `replaced`, a call whose result is being made anew. */
  constructor(replaced?: SequenceLog) {
    this.spare = replaced ? [...replaced.taken] : [];
  }

  /** The present position, to go back to. */
  get size(): number {
    return this.taken.length;
  }

  take(counter: Counter): number {
    const place = this.spare.findIndex((spare) => spare.counter === counter);
    if (place >= 0) return (this.spare.splice(place, 1)[0] as Taken).number;
    return this.note(counter, nextNumber(counter));
  }

  note(counter: Counter, number: number): number {
    this.taken.push({ counter, number, isFinal: false });
    return number;
  }

  /** Makes the numbers between two positions final. */
  keep(from: number, to: number): void {
    for (const taken of this.taken.slice(from, to)) taken.isFinal = true;
  }

  rollBack(position: number): void {
    for (const { counter, number, isFinal } of this.taken.splice(position).reverse())
      if (!isFinal) giveBack(counter, number);
  }
}

/** Runs an action, and then gives back every number that it took, in any registry. */
export function withSequencesKept<T>(action: () => T): T {
  const outer = observer;
  const log = new SequenceLog();
  observer = log;
  try {
    return action();
  } finally {
    observer = outer;
    log.rollBack(0);
  }
}
