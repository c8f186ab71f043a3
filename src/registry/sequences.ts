/** The last number that a sequence gave. */
export interface Counter {
  last: number;
}

/** The journal that is told of every number, whichever call takes it. */
let observer: Journal | undefined;

/** The numbers that one call has taken, so that it can give them back if it fails. */
export class Journal {
  /** Counters and numbers in turn. */
  private taken: (Counter | number)[] | undefined = undefined;

  /** The present position, to go back to. */
  get mark(): number {
    return this.taken?.length ?? 0;
  }

  take(counter: Counter): number {
    const number = ++counter.last;
    this.note(counter, number);
    observer?.note(counter, number);
    return number;
  }

  rollBack(mark: number): void {
    const { taken = [] } = this;
    while (taken.length > mark) {
      const number = taken.pop();
      const counter = taken.pop() as Counter;
      // Not if another call has the next number, which would then be given twice.
      if (counter.last === number) counter.last--;
    }
  }

  /** Makes the numbers since a mark final. */
  keepSince(mark: number): void {
    if (this.taken) this.taken.length = mark;
  }

  private note(counter: Counter, number: number): void {
    if (this.taken) this.taken.push(counter, number);
    else this.taken = [counter, number];
  }
}

/** Runs an action, and then gives back every number that it took, in any registry. */
export function withSequencesKept<T>(action: () => T): T {
  const outer = observer;
  const journal = new Journal();
  observer = journal;
  try {
    return action();
  } finally {
    observer = outer;
    journal.rollBack(0);
  }
}
