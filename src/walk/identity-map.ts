/** Up to this size, a search of a list is quicker than making a Map and hashing each object. */
const MAX_LISTED = 24;

/** What a walk has made of each object, in the order of meeting. `null` while a rule is at work. */
export class IdentityMap {
  size = 0;
  /** Sources and targets in turn, until there is a Map. */
  private readonly list: (object | null)[] = [];
  private map: Map<object, object | null> | undefined = undefined;

  get(source: object): object | null | undefined {
    if (this.map) return this.map.get(source);
    const { list } = this;
    for (let index = 0; index < list.length; index += 2) {
      if (list[index] === source) return list[index + 1];
    }
    return undefined;
  }

  /** For a source that was not met before. */
  add(source: object, target: object | null): void {
    if (this.size++ === MAX_LISTED) this.map ??= this.listAsMap();
    if (this.map) this.map.set(source, target);
    else this.list.push(source, target);
  }

  set(source: object, target: object | null): void {
    if (this.get(source) === undefined) this.add(source, target);
    else if (this.map) this.map.set(source, target);
    else this.list[this.placeOf(source) + 1] = target;
  }

  delete(source: object): void {
    if (this.get(source) === undefined) return;
    if (this.map) this.map.delete(source);
    else this.list.splice(this.placeOf(source), 2);
    this.size--;
  }

  /** Forgets all but the first sources. */
  truncate(size: number): void {
    if (this.map) this.map = new Map([...this.map].slice(0, size));
    else this.list.length = 2 * size;
    this.size = size;
  }

  *entries(): Generator<[source: object, target: object | null]> {
    if (this.map) yield* this.map;
    else {
      const { list } = this;
      for (let index = 0; index < list.length; index += 2)
        yield [list[index] as object, list[index + 1] as object | null];
    }
  }

  private listAsMap(): Map<object, object | null> {
    const { list } = this;
    const map = new Map<object, object | null>();
    for (let index = 0; index < list.length; index += 2) {
      map.set(list[index] as object, list[index + 1] as object | null);
    }
    return map;
  }

  private placeOf(source: object): number {
    return this.list.findIndex((item, place) => item === source && place % 2 === 0);
  }
}
