import fc from 'fast-check';

// One fixed seed makes every failure repeatable; SHUTTLES_TEST_SEED explores others.
fc.configureGlobal({ seed: Number(process.env['SHUTTLES_TEST_SEED'] ?? 2020) });
