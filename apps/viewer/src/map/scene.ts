import type { RoadMap, Shuttle } from '@shuttles/core';
import type { Moment, Run } from '@shuttles/replay';
import type { View } from '../session/address.js';
import { NORTH, type Brush } from './brush.js';
import { boundsOf, type Bounds } from './camera.js';
import { drawChosenShuttle, drawFleet, markOf, namePassenger, type Mark } from './fleet-layer.js';
import { bearing, placeOf } from './geometry.js';
import { drawCone, drawPlan, linesOfPlan, type ShuttlePlan } from './plan-layer.js';
import { clearSide, drawTrip, tripPathOf, linesOfTrip, type TripPath } from './trip-layer.js';

const shuttleAt = ({ state }: Moment, id: string | undefined): Shuttle | undefined =>
  id === undefined ? undefined : (state.shuttles as ReadonlyMap<string, Shuttle>).get(id);

/** All that is drawn over the streets, for one selection. Those whom an inspected event concerns are named too. */
export class Scene {
  private readonly map: RoadMap;
  private readonly path: TripPath | undefined;
  private readonly shuttle: string | undefined;
  private readonly inspecting: boolean;
  private firstRider: { id: string; path: TripPath | undefined } | undefined;

  constructor(
    private readonly run: Run,
    { passenger, shuttle, inspecting }: Pick<View, 'passenger' | 'shuttle' | 'inspecting'>,
  ) {
    this.map = run.map();
    this.path = passenger === undefined ? undefined : tripPathOf(run, passenger);
    this.shuttle = shuttle;
    this.inspecting = inspecting;
  }

  bounds(of: 'passenger' | 'shuttle', moment: Moment): Bounds | undefined {
    if (of === 'passenger') return this.path && boundsOf(linesOfTrip(this.path));
    const shuttle = shuttleAt(moment, this.shuttle);
    return shuttle && boundsOf(linesOfPlan(this.map, this.planOf(shuttle, moment)));
  }

  draw(brush: Brush, moment: Moment): Mark[] {
    const { map, path } = this;
    const event = this.inspecting ? this.run.eventAt(moment.seq) : undefined;
    const chosen = shuttleAt(moment, this.shuttle);
    const refusing = event?.type === 'PassengerRefused' && event.reason === 'direction' ? event.shuttle : undefined;
    const aiming = chosen ?? shuttleAt(moment, refusing);
    if (aiming) drawCone(brush, map, aiming, moment.state.settings);
    const marks = drawFleet(brush, map, moment, Boolean(path ?? chosen));
    if (chosen) drawPlan(brush, map, this.planOf(chosen, moment), markOf(map, chosen, moment.time));
    if (path) drawTrip(brush, path);
    if (event && 'passenger' in event && !path) namePassenger(brush, moment.state.passengers.get(event.passenger));
    const acting = event && 'shuttle' in event ? event.shuttle : undefined;
    for (const id of new Set([this.shuttle, path?.shuttle, acting])) {
      const shuttle = shuttleAt(moment, id);
      if (shuttle) drawChosenShuttle(brush, markOf(map, shuttle, moment.time), this.labelSide(shuttle));
    }
    return marks;
  }

  /** Across the way that is drawn, so that a shuttle's name hides none of it. */
  private labelSide({ trip, stops, node }: Shuttle): number {
    const { map, path } = this;
    if (path) return clearSide(path);
    const last = stops.at(-1);
    return last && this.shuttle ? bearing(placeOf(map, trip?.origin ?? node), placeOf(map, last.node)) - NORTH : -NORTH;
  }

  private planOf(shuttle: Shuttle, { seq }: Moment): ShuttlePlan {
    const id = shuttle.riders.find((rider) => rider.boardedAt !== null)?.id;
    if (id === undefined) return { shuttle, driven: [] };
    if (this.firstRider?.id !== id) this.firstRider = { id, path: tripPathOf(this.run, id) };
    return { shuttle, driven: this.firstRider.path?.legs.filter((leg) => leg.seq <= seq) ?? [] };
  }
}
