const projectOn = (pool) => ({
  test: { name: pool, pool, include: ['*.vitest.js'], testTimeout: 120_000 },
});

// The inspector is reached in another way from a worker thread.
export default { test: { projects: ['forks', 'threads'].map(projectOn) } };
