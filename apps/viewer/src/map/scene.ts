import type { LoggedEvent, RoadMap, Shuttle } from '@shuttles/core';
import type { Moment } from '@shuttles/replay';
import type { Explanation } from '@shuttles/replay/internal';
import { catchError, combineLatest, distinctUntilChanged, map, of, startWith, switchMap, type Observable } from 'rxjs';
import { boundsOfRivals, drawRivals, targetIn } from '../decisions/rivals.js';
import type { View } from '../session/address.js';
import type { RunClient } from '../session/run-client.js';
import type { ViewSession } from '../session/session.js';
import { NORTH, type Brush } from './brush.js';
import { boundsOf, type BoundingBox } from './camera.js';
import { drawChosenShuttle, drawFleet, markOf, markOfRide, namePassenger, type Mark } from './fleet-layer.js';
import { bearing, placeOf } from './geometry.js';
import { drawZones, type PlaceLayer } from './place-layer.js';
import { drawCone, drawPlan, linesOfPlan, type ShuttlePlan } from './plan-layer.js';
import { streetsOf } from './street-layer.js';
import { clearSide, drawTrip, linesOfTrip, tripPathOf, type TripPath } from './trip-layer.js';

/** What is drawn over the streets for one selection, besides the state. */
export interface Scene {
  readonly map: RoadMap;
  /** The view that it was made for. */
  readonly selection: string;
  readonly shuttle: string | undefined;
  readonly path: TripPath | undefined;
  /** The trip of the selected shuttle's earliest rider, whose legs are those it has driven. */
  readonly firstRider: TripPath | undefined;
  /** Those whom an inspected event concerns are named. */
  readonly event: LoggedEvent | undefined;
  /** An explained decision, whose rivals are marked in place of any selection. */
  readonly decision: Explanation | undefined;
}

export const selectionIn = ({ passenger, shuttle, inspecting, explain }: View): string =>
  JSON.stringify([passenger, shuttle, inspecting, explain]);

const shuttleAt = ({ state }: Moment, id: string | undefined): Shuttle | undefined =>
  id === undefined ? undefined : (state.shuttles as ReadonlyMap<string, Shuttle>).get(id);

/** What cannot be had is not drawn. The panel says why. */
const orNothing = <Value>(answers: Observable<Value>): Observable<Value | undefined> =>
  answers.pipe(catchError(() => of(undefined)));

/** A scene for each selection, once its queries are answered. */
export function scenesOf(session: ViewSession, run: RunClient): Observable<Scene> {
  const roads = run.header.map();
  const pathOf = (id: string | undefined): Observable<TripPath | undefined> =>
    id === undefined
      ? of(undefined)
      : orNothing(run.ask('tripRoute', id).pipe(map((route) => (route ? tripPathOf(roads, route) : undefined))));
  const atEach = <Key, Value>(
    keyOf: (moment: Moment) => Key,
    ask: (key: Key) => Observable<Value>,
  ): Observable<Value> => run.moments.pipe(map(keyOf), distinctUntilChanged(), switchMap(ask));
  const inspected = atEach(
    ({ seq }) => seq,
    (seq) => orNothing(run.ask('eventsAt', [seq]).pipe(map(([event]) => event))).pipe(startWith(undefined)),
  );
  const explained = (view: View): Observable<Explanation | undefined> => {
    const target = targetIn(view);
    return target ? orNothing(run.ask('explain', target)) : of(undefined);
  };
  const selections = session.view.pipe(distinctUntilChanged((one, other) => one === other, selectionIn));
  return combineLatest([selections, session.leader, run.extent]).pipe(
    switchMap(([view, leader]) =>
      combineLatest({
        path: pathOf(view.passenger),
        firstRider: atEach(
          (moment) => shuttleAt(moment, view.shuttle)?.riders.find(({ boardedAt }) => boardedAt !== null)?.id,
          pathOf,
        ),
        decision: leader === run ? explained(view) : of(undefined),
        event: view.inspecting && leader === run ? inspected : of(undefined),
      }).pipe(map((parts) => ({ ...parts, map: roads, selection: selectionIn(view), shuttle: view.shuttle }))),
    ),
  );
}

const planOf = ({ firstRider }: Scene, shuttle: Shuttle, { seq }: Moment): ShuttlePlan => ({
  shuttle,
  driven: firstRider?.legs.filter((leg) => leg.seq <= seq) ?? [],
});

const zonesOf = ({ map, path }: Scene): PlaceLayer['zones'] =>
  streetsOf(map).places.zones.filter(({ zone }) => path?.zones.includes(zone.id));

export function boundsOfScene(scene: Scene, moment: Moment): BoundingBox | undefined {
  if (scene.decision?.waiting) return boundsOfRivals(scene.map, scene.decision);
  const corners = zonesOf(scene).map(({ bounds: { west, south, east, north } }) => [west, south, east, north]);
  if (scene.path) return boundsOf([...linesOfTrip(scene.path), ...corners]);
  const shuttle = shuttleAt(moment, scene.shuttle);
  return shuttle && boundsOf(linesOfPlan(scene.map, planOf(scene, shuttle, moment)));
}

/** Across the way that is drawn, so that a shuttle's name hides none of it. */
function labelSide({ map, path, shuttle }: Scene, { trip, stops, node }: Shuttle): number {
  if (path) return clearSide(path);
  const last = stops.at(-1);
  return last && shuttle ? bearing(placeOf(map, trip?.origin ?? node), placeOf(map, last.node)) - NORTH : -NORTH;
}

/** Gives the marks that can be pointed at. */
export function drawScene(brush: Brush, scene: Scene, moment: Moment): Mark[] {
  const { map, path, event, decision } = scene;
  if (decision?.waiting) {
    const fleet = drawFleet(brush, map, moment, true);
    drawRivals(brush, map, decision, moment);
    return fleet;
  }
  const chosen = shuttleAt(moment, scene.shuttle);
  const refusing = event?.type === 'PassengerRefused' && event.reason === 'direction' ? event.shuttle : undefined;
  const aiming = chosen ?? shuttleAt(moment, refusing);
  if (aiming) drawCone(brush, map, aiming, moment.state.settings);
  drawZones(brush, zonesOf(scene), brush.palette.accent, brush.palette.accent, 0.1);
  const marks = drawFleet(brush, map, moment, Boolean(path ?? chosen));
  if (chosen) drawPlan(brush, map, planOf(scene, chosen, moment), markOf(map, chosen, moment));
  if (path) drawTrip(brush, path, moment.time);
  const rider = path && moment.state.passengers.get(path.passenger);
  const ride = rider && markOfRide(map, rider, moment.time);
  if (ride) drawChosenShuttle(brush, ride, clearSide(path));
  if (event && 'passenger' in event && !path) namePassenger(brush, moment.state.passengers.get(event.passenger));
  const acting = event && 'shuttle' in event ? event.shuttle : undefined;
  for (const id of new Set([scene.shuttle, path?.shuttle, acting])) {
    const shuttle = shuttleAt(moment, id);
    if (shuttle) drawChosenShuttle(brush, markOf(map, shuttle, moment), labelSide(scene, shuttle));
  }
  return marks;
}
