import type { RoadMap, Shuttle } from '@shuttles/core';
import type { Moment, Run } from '@shuttles/replay';
import type { View } from '../session/address.js';
import type { Brush } from './brush.js';
import { boundsOf, type Bounds } from './camera.js';
import { drawChosenShuttle, drawFleet, markOf, type Mark } from './fleet-layer.js';
import { drawJourney, journeyOf, linesOfJourney, type Journey } from './journey-layer.js';
import { drawCone, drawPlan, linesOfPlan, type Plan } from './plan-layer.js';

const shuttleAt = ({ state }: Moment, id: string | undefined): Shuttle | undefined =>
  id === undefined ? undefined : (state.shuttles as ReadonlyMap<string, Shuttle>).get(id);

/** All that is drawn over the streets, for one selection. */
export class Scene {
  private readonly map: RoadMap;
  private readonly journey: Journey | undefined;
  private readonly shuttle: string | undefined;
  private firstRider: { id: string; journey: Journey | undefined } | undefined;

  constructor(
    private readonly run: Run,
    { passenger, shuttle }: Pick<View, 'passenger' | 'shuttle'>,
  ) {
    this.map = run.map();
    this.journey = passenger === undefined ? undefined : journeyOf(run, passenger);
    this.shuttle = shuttle;
  }

  bounds(of: 'passenger' | 'shuttle', moment: Moment): Bounds | undefined {
    if (of === 'passenger') return this.journey && boundsOf(linesOfJourney(this.journey));
    const shuttle = shuttleAt(moment, this.shuttle);
    return shuttle && boundsOf(linesOfPlan(this.map, this.planOf(shuttle, moment)));
  }

  draw(brush: Brush, moment: Moment): Mark[] {
    const { map, journey } = this;
    const chosen = shuttleAt(moment, this.shuttle);
    if (chosen) drawCone(brush, map, chosen, moment.state.settings);
    const marks = drawFleet(brush, map, moment, Boolean(journey ?? chosen));
    if (chosen) drawPlan(brush, map, this.planOf(chosen, moment));
    if (journey) drawJourney(brush, journey);
    const featured = chosen ?? shuttleAt(moment, journey?.shuttle);
    if (featured) drawChosenShuttle(brush, markOf(map, featured, moment.time));
    return marks;
  }

  private planOf(shuttle: Shuttle, { seq }: Moment): Plan {
    const id = shuttle.riders.find((rider) => rider.boardedAt !== null)?.id;
    if (id === undefined) return { shuttle, driven: [] };
    if (this.firstRider?.id !== id) this.firstRider = { id, journey: journeyOf(this.run, id) };
    return { shuttle, driven: this.firstRider.journey?.legs.filter((leg) => leg.seq <= seq) ?? [] };
  }
}
