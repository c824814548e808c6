// Whoever can come soonest takes the passenger, as long as every promise still holds.
export default ({ tryRide }) => ({
  name: 'soonest',
  promises: true,

  offer(situation, passenger) {
    const { shuttle, settings } = situation;
    const { mostStops = 8 } = settings.policy.options;
    const stops = shuttle.stops.length;
    if (stops > mostStops) return { refuse: 'busy' };

    let best = null;
    let reason = 'wait';
    // A position means "before the stop that is now there"; `stops` itself means "last".
    for (let pickup = 0; pickup <= stops; pickup++) {
      for (let dropoff = pickup; dropoff <= stops; dropoff++) {
        const trial = tryRide(situation, passenger, { pickup, dropoff });
        if (trial.broken) {
          reason = trial.broken;
          continue;
        }
        // The lowest score wins. Of equally early pickups, prefer the one with less driving.
        const score = trial.pickupAt + trial.addedMetres / 1000;
        if (best === null || score < best.score) best = { pickup, dropoff, score };
      }
    }
    return best ?? { refuse: reason };
  },
});
