/** Every way of copying. The library is passed in, so that each runtime can bring its own build. */
export function copyPaths({ createCloner, createSerializer }) {
  const warmed = (make) => {
    for (let count = 0; count < 102; count++) make();
    return make();
  };
  // Makes the template too large for straight-line code.
  const padding = () => Array.from({ length: 700 }, () => 0);
  return [
    { name: 'clone', copy: (value, options) => createCloner(options).clone(value) },
    { name: 'a cold template', copy: (value, options) => createCloner(options).compile(value)() },
    {
      name: 'a hot template',
      copy: (value, options) => warmed(createCloner(options).compile(value)),
    },
    {
      name: 'a hot, large template',
      isWrapped: true,
      copy: (value, options) => warmed(createCloner(options).compile([value, padding()]))[0],
    },
    {
      name: 'codegen: false',
      copy: (value, options) => warmed(createCloner({ ...options, codegen: false }).compile(value)),
    },
    {
      name: 'text',
      isText: true,
      copy: (value, options) =>
        createSerializer({ cloner: createCloner(options), errorStacks: true }).roundTrip(value),
    },
  ];
}
