/** The same for a scenario's trips, imported rides and live hails. */
export const demandDefaults = {
  /** Seconds that someone waits. */
  patience: 900,
  /** Metres; a place farther from any road is off the map. */
  maxSnap: 250,
} as const;
