const calendarParts = ['Milliseconds', 'Seconds', 'Minutes', 'Hours', 'Day', 'Date'] as const;

/** Whether two numbers are the same part of two times, such as the seconds of each. */
export function arePartsOf(numbers: readonly unknown[], times: readonly Date[]): boolean {
  return calendarParts.some((part) =>
    times.every((time, index) =>
      [time[`get${part}`](), time[`getUTC${part}`]()].some((value) => value === numbers[index]),
    ),
  );
}

/** Tells times from ids, among the values that differ between two builds. */
export class Clock {
  private readonly startedAt: number = Date.now();
  private readonly uptimeAtStart: number = performance.now();
  /** In milliseconds, rounded up. */
  private elapsed = 0;

  /** Call it once both builds are made. */
  stop(): void {
    this.elapsed =
      Math.max(Date.now() - this.startedAt, performance.now() - this.uptimeAtStart) + 1;
  }

  /** Whether two values are readings of a clock, or lie a fixed span from such readings. */
  couldHaveGiven(first: unknown, second: unknown): boolean {
    const { elapsed } = this;
    if (typeof first === 'string' && typeof second === 'string') {
      const looksLikeTime = /\d\d:\d\d|^\d{4}-\d\d-\d\d$/.test(first);
      return (
        looksLikeTime && !(Math.abs(Date.parse(second) - Date.parse(first)) > elapsed + 86_400_000)
      );
    }
    // Nanoseconds, as `process.hrtime.bigint` gives them.
    if (typeof first === 'bigint' && typeof second === 'bigint') {
      return first > 1_000_000n && second > first + 10n && Number(second - first) <= elapsed * 1e6;
    }
    if (typeof first !== 'number' || typeof second !== 'number' || second < first) return false;
    const isUptime = !Number.isInteger(first) && first >= this.uptimeAtStart;
    const isInSeconds = first > 1e9 && first < 1e10;
    return (
      (isUptime || isInSeconds || first > 1e11) &&
      second - first <= (isInSeconds ? elapsed / 1000 + 1 : elapsed)
    );
  }
}
