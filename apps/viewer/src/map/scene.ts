import type { RoadMap, Shuttle } from '@shuttles/core';
import type { Moment, Run } from '@shuttles/replay';
import type { View } from '../session/address.js';
import { NORTH, type Brush } from './brush.js';
import { boundsOf, type Bounds } from './camera.js';
import { drawChosenShuttle, drawFleet, markOf, namePassenger, type Mark } from './fleet-layer.js';
import { clearSide, drawJourney, journeyOf, linesOfJourney, type Journey } from './journey-layer.js';
import { bearing, placeOf } from './places.js';
import { drawCone, drawPlan, linesOfPlan, type Plan } from './plan-layer.js';

const shuttleAt = ({ state }: Moment, id: string | undefined): Shuttle | undefined =>
  id === undefined ? undefined : (state.shuttles as ReadonlyMap<string, Shuttle>).get(id);

/** All that is drawn over the streets, for one selection. Those whom an inspected event concerns are named too. */
export class Scene {
  private readonly map: RoadMap;
  private readonly journey: Journey | undefined;
  private readonly shuttle: string | undefined;
  private readonly inspecting: boolean;
  private firstRider: { id: string; journey: Journey | undefined } | undefined;

  constructor(
    private readonly run: Run,
    { passenger, shuttle, inspecting }: Pick<View, 'passenger' | 'shuttle' | 'inspecting'>,
  ) {
    this.map = run.map();
    this.journey = passenger === undefined ? undefined : journeyOf(run, passenger);
    this.shuttle = shuttle;
    this.inspecting = inspecting;
  }

  bounds(of: 'passenger' | 'shuttle', moment: Moment): Bounds | undefined {
    if (of === 'passenger') return this.journey && boundsOf(linesOfJourney(this.journey));
    const shuttle = shuttleAt(moment, this.shuttle);
    return shuttle && boundsOf(linesOfPlan(this.map, this.planOf(shuttle, moment)));
  }

  draw(brush: Brush, moment: Moment): Mark[] {
    const { map, journey } = this;
    const event = this.inspecting ? this.run.eventAt(moment.seq) : undefined;
    const chosen = shuttleAt(moment, this.shuttle);
    const refusing = event?.type === 'PassengerRefused' && event.reason === 'direction' ? event.shuttle : undefined;
    const aiming = chosen ?? shuttleAt(moment, refusing);
    if (aiming) drawCone(brush, map, aiming, moment.state.settings);
    const marks = drawFleet(brush, map, moment, Boolean(journey ?? chosen));
    if (chosen) drawPlan(brush, map, this.planOf(chosen, moment), markOf(map, chosen, moment.time));
    if (journey) drawJourney(brush, journey);
    if (event && 'passenger' in event && !journey) namePassenger(brush, moment.state.passengers.get(event.passenger));
    const acting = event && 'shuttle' in event ? event.shuttle : undefined;
    for (const id of new Set([this.shuttle, journey?.shuttle, acting])) {
      const shuttle = shuttleAt(moment, id);
      if (shuttle) drawChosenShuttle(brush, markOf(map, shuttle, moment.time), this.labelSide(shuttle));
    }
    return marks;
  }

  /** Across the way that is drawn, so that a shuttle's name hides none of it. */
  private labelSide({ trip, stops, node }: Shuttle): number {
    const { map, journey } = this;
    if (journey) return clearSide(journey);
    const last = stops.at(-1);
    return last && this.shuttle ? bearing(placeOf(map, trip?.origin ?? node), placeOf(map, last.node)) - NORTH : -NORTH;
  }

  private planOf(shuttle: Shuttle, { seq }: Moment): Plan {
    const id = shuttle.riders.find((rider) => rider.boardedAt !== null)?.id;
    if (id === undefined) return { shuttle, driven: [] };
    if (this.firstRider?.id !== id) this.firstRider = { id, journey: journeyOf(this.run, id) };
    return { shuttle, driven: this.firstRider.journey?.legs.filter((leg) => leg.seq <= seq) ?? [] };
  }
}
