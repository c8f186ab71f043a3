export default {
  test: { include: ['table.vitest.js'], environment: 'jsdom', testTimeout: 120_000 },
};
