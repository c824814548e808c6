/** A bundle must have sweep-thread.ts as an entry point of this name, beside its chunks. */
export const THREAD_ENTRY = new URL('./sweep-thread.js', import.meta.url);
