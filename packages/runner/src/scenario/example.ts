import type { Written } from './written.js';

/** A morning in a generated town. It needs no file. */
export const EXAMPLE: Written = {
  network: { town: 1 },
  demand: { commuters: { count: 600 } },
  fleet: { size: 30 },
};
