import { defineConfig } from 'vitest/config';

const project = (name, options) => ({ test: { name, include: [`test/${name}/**/*.test.ts`], ...options } });

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', { testTimeout: 60_000, hookTimeout: 120_000 }),
      project('browser', { testTimeout: 120_000, expect: { poll: { timeout: 20_000 } } }),
      project('cluster', {
        globalSetup: 'test/controlplane/global-setup.ts',
        testTimeout: 120_000,
        hookTimeout: 180_000,
        expect: { poll: { timeout: 30_000 } },
      }),
    ],
  },
});
