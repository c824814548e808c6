/** Every pass over a cut log finds the same cut, and the user needs to hear of it once. */
export function warningOnce(onWarning: ((message: string) => void) | undefined): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) onWarning?.(message);
    told.add(message);
  };
}
