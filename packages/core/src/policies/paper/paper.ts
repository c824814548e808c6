import type { Policy } from '../policy.js';
import { chooseFirstPassengers } from './first-path.js';
import { addPassengersOnTheRoad } from './on-the-road.js';

/** The policy of Bucchiarone and Congiu, "Distributed Autonomous Shuttles" (2020). */
export const paper: Policy = {
  name: 'paper',
  look(situation, passengers) {
    const { trip } = situation.shuttle;
    return trip === null
      ? chooseFirstPassengers(situation, passengers)
      : addPassengersOnTheRoad(situation, trip, passengers);
  },
};
