import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // Speed belongs to the benchmarks: these limits only catch a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
