import { type Kind, namesExcept } from './kind.js';

// Read once, on load, since fake timers replace the global with a class that adds properties.
const RealDate: DateConstructor = Date;

export const dateKind: Kind<Date> = {
  name: 'Date',
  read: (source, builtInMethods) => [builtInMethods.getTime.call(source)],
  allocate: (contents) => new RealDate(contents[0] as number),
  reset(date, contents) {
    RealDate.prototype.setTime.call(date, contents[0] as number);
    return true;
  },
};

export const regExpKind: Kind<RegExp> = {
  name: 'RegExp',
  // `flags` asks getters that a subclass may override, so it is read from a plain RegExp.
  read: (source, builtInMethods) => [
    Reflect.get(builtInMethods, 'source', source),
    new RegExp(source).flags,
    source.lastIndex,
  ],
  names: (source) => namesExcept(source, (name) => name === 'lastIndex'),
  allocate(contents) {
    const copy = new RegExp(contents[0] as string, contents[1] as string);
    copy.lastIndex = contents[2] as number;
    return copy;
  },
  reset(pattern, [source, flags, lastIndex]) {
    const plain = new RegExp(pattern);
    const isSame = plain.source === source && plain.flags === flags;
    return isSame && Reflect.set(pattern, 'lastIndex', lastIndex);
  },
};

export function boxedKind(name: string): Kind {
  return {
    name,
    read: (source, builtInMethods) => [builtInMethods.valueOf.call(source)],
    // A boxed string owns its characters and its length.
    names: (source) =>
      namesExcept(
        source,
        (key) =>
          name === 'String' && Object.hasOwn(Object(String.prototype.valueOf.call(source)), key),
      ),
    allocate: (contents) => Object(contents[0]),
  };
}
