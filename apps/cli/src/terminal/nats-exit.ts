const GRACE_MILLISECONDS = 1000;

/** The NATS client leaves its socket open when a server never greets it, and that would keep a failed command alive. */
export function failAndExit(error: unknown): never {
  setTimeout(() => process.exit(), GRACE_MILLISECONDS).unref();
  throw error;
}
