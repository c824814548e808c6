import {
  metres,
  seatsTaken,
  type EventOf,
  type EventType,
  type Fact,
  type LoggedEvent,
  type NodeIndex,
  type RideRequest,
  type Rules,
  type RunState,
  type Seconds,
  type Shuttle,
} from '@shuttles/core';
import {
  aerialMetres,
  applyEvent,
  decideFacts,
  explainAnswer,
  explainLook,
  Hail,
  hailsHeardBy,
  nextPosition,
  nextStep,
  positionAt,
  unfitFor,
  type Objection,
} from '@shuttles/core/internal';
import type { Run } from '@shuttles/replay';
import {
  unknownId,
  type ExplainTarget,
  type Explanation,
  type ShuttleAnswer,
  type ShuttleReason,
} from '@shuttles/replay/internal';
import { demandIn, resume } from '@shuttles/sim/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import {
  differenceBetween,
  refuseImport,
  rulesOf,
  stepAround,
  streetsOf,
  type PolicyOptions,
} from './recorded-rules.js';

const DECISIONS: readonly EventType[] = ['HailUnanswered', 'OfferAccepted', 'PassengerRefused', 'OriginInserted'];
const ENDS_OF_A_WAIT: readonly EventType[] = ['PassengerBoarded', 'PassengerGaveUp', 'PassengerCancelled'];
const REQUESTS: readonly EventType[] = ['RideRequested', 'RequestRejected'];

/** One passenger's case at the moment of a step. */
interface Case {
  readonly run: Run;
  readonly rules: Rules;
  readonly state: RunState;
  readonly now: Seconds;
  readonly request: RideRequest;
  readonly history: readonly LoggedEvent[];
}

interface Finding {
  readonly shuttles: readonly ShuttleAnswer[];
  readonly chosen: string | null;
  readonly facts: readonly Fact[];
}

function placeOf(
  { rules: { roads }, request, now }: Case,
  shuttle: Shuttle,
): Pick<ShuttleAnswer, 'shuttle' | 'node' | 'distanceMetres'> {
  const { node } = positionAt(shuttle, now, roads);
  return { shuttle: shuttle.id, node, distanceMetres: aerialMetres(roads, request.x, request.y, node) };
}

const inOrder = (answers: readonly ShuttleAnswer[]): ShuttleAnswer[] => {
  const rank = (answer: ShuttleAnswer): number => ('score' in answer ? 0 : answer.asked ? 1 : 2);
  const size = (answer: ShuttleAnswer): number =>
    'score' in answer ? answer.score : (answer.figures['nearestMetres'] ?? answer.distanceMetres);
  return answers.toSorted((one, other) => rank(one) - rank(other) || size(one) - size(other));
};

function hearHail(given: Case): Finding {
  const { rules, state, now, request } = given;
  const { roads, settings, policy } = rules;
  const limitMetres = settings.policy.hailRadius;
  const hail = new Hail(request.passenger);
  const answers = Array.from(state.shuttles.values(), (shuttle, number): ShuttleAnswer => {
    const position = positionAt(shuttle, now, roads);
    const [east, north] = [
      roads.x(position.node) - roads.x(request.origin),
      roads.y(position.node) - roads.y(request.origin),
    ];
    const place = { shuttle: shuttle.id, node: position.node, distanceMetres: metres(Math.hypot(east, north)) };
    if (shuttle.withdrawn) return { ...place, reason: 'withdrawn', asked: false, figures: {} };
    if (east ** 2 + north ** 2 > limitMetres * limitMetres)
      return { ...place, reason: 'out_of_range', asked: false, figures: { limitMetres } };
    const answer = explainAnswer(policy, { shuttle, now, position, roads, settings }, request);
    hail.hear(shuttle.id, number, 'offer' in answer ? answer.offer : { refuse: answer.reason });
    if ('reason' in answer) return { ...place, ...answer, asked: true };
    const { offer, ...terms } = answer;
    return { ...place, score: offer.score, ...terms };
  });
  const { best } = hail;
  const winner = best && state.shuttles.get(best.shuttle);
  const booked = winner && decideFacts(rules, winner, { type: 'book', now, request, offer: best.offer });
  const facts = !booked ? [hail.unanswered()] : isLeft(booked) ? [] : booked.right;
  return { shuttles: inOrder(answers), chosen: best?.shuttle ?? null, facts };
}

/** How near each shuttle came during the wait so far, and why that led to nothing. */
function nearestPasses({
  run,
  rules: { roads, settings },
  state: { seq },
  now,
  request,
}: Case): Map<string, Objection> {
  const limitMetres = settings.fleet.sightRadius;
  const passes = new Map<string, Objection>();
  const since = Math.min(request.appears, now);

  function pass(shuttle: Shuttle, node: NodeIndex, time: Seconds): void {
    const nearestMetres = aerialMetres(roads, request.x, request.y, node);
    if (time < since || time > now || nearestMetres >= (passes.get(shuttle.id)?.figures['nearestMetres'] ?? Infinity))
      return;
    const inSight = nearestMetres <= limitMetres || node === request.origin;
    const unfit = inSight ? unfitFor({ shuttle, now: time }, request) : undefined;
    const reason = !inSight ? 'out_of_sight' : seatsTaken(shuttle) >= shuttle.seats ? 'full' : 'not_looking';
    passes.set(shuttle.id, {
      reason: unfit?.reason ?? reason,
      figures: { ...unfit?.figures, nearestMetres, atSeconds: time, limitMetres },
    });
  }

  function follow(shuttle: Shuttle): void {
    const { drive } = shuttle;
    if (drive === null) return pass(shuttle, shuttle.node, Math.max(since, shuttle.arrivedAt) as Seconds);
    for (let at = positionAt(shuttle, drive.departs, roads); ; at = nextPosition(at, drive, roads)) {
      pass(shuttle, at.node, at.time);
      if (at.edgeCount >= drive.edges.length) return;
    }
  }

  const state = structuredClone(run.stateAt(Math.min(seq, run.seqAt(since - 0.0005))));
  for (const event of run.eventsIn(state.seq + 1, seq)) {
    const moved =
      event.type === 'ShuttleArrived' || event.type === 'ShuttleDeparted'
        ? state.shuttles.get(event.shuttle)
        : undefined;
    if (moved) follow(moved);
    applyEvent(state, event);
  }
  state.shuttles.forEach(follow);
  return passes;
}

/** Those who were not looking at this moment: their last refusal, or else why they never saw the passenger. */
function bystanders(given: Case, looking?: string): ShuttleAnswer[] {
  const { state, history, rules } = given;
  const passes = nearestPasses(given);
  const others = [...state.shuttles.values()].filter(({ id }) => id !== looking);
  return inOrder(
    others.map((shuttle): ShuttleReason => {
      const place = placeOf(given, shuttle);
      const refusal = history.findLast(
        (event): event is LoggedEvent & EventOf<'PassengerRefused'> =>
          event.type === 'PassengerRefused' && event.shuttle === shuttle.id && event.seq <= state.seq,
      );
      if (refusal) return { ...place, reason: refusal.reason, asked: true, figures: refusal.figures, seq: refusal.seq };
      if (shuttle.withdrawn) return { ...place, reason: 'withdrawn', asked: false, figures: {} };
      const farOff = { reason: 'out_of_sight', figures: { limitMetres: rules.settings.fleet.sightRadius } };
      return { ...place, ...(passes.get(shuttle.id) ?? farOff), asked: false };
    }),
  );
}

function lookAgain(given: Case, shuttle: Shuttle, seen: readonly EventOf<'PassengerSeen'>[]): Finding {
  const { rules, state, now, request } = given;
  const inSight = seen.flatMap(({ passenger }) => state.passengers.get(passenger)?.request ?? []);
  const heard = rules.settings.fleet.idle === 'rebalance' ? hailsHeardBy(state, shuttle.id) : undefined;
  const { facts, checks } = explainLook(
    rules,
    shuttle,
    { type: 'proceed', now, inSight, closing: false, heard },
    request.passenger,
  );
  const own = facts.filter((fact) => 'passenger' in fact && fact.passenger === request.passenger);
  const lift = own.find((fact) => fact.type === 'DestinationInserted');
  const refusal = own.find((fact) => fact.type === 'PassengerRefused');
  const unfit = unfitFor({ shuttle, now }, request);
  const verdict = lift
    ? { reason: lift.why, taken: true as const, figures: lift.figures }
    : {
        reason: refusal?.reason ?? 'not_looking',
        figures: (unfit?.reason === refusal?.reason ? unfit : refusal)?.figures ?? {},
      };
  const answer = { ...placeOf(given, shuttle), ...verdict, asked: true, ...(checks.length > 0 && { checks }) };
  return { shuttles: [answer, ...bystanders(given, shuttle.id)], chosen: lift ? shuttle.id : null, facts };
}

/** A hail's `OfferAccepted` says more than its `OriginInserted`. */
const historyOf = (run: Run, passenger: string): LoggedEvent[] =>
  run
    .find({ passenger, types: [...REQUESTS, ...DECISIONS, ...ENDS_OF_A_WAIT] })
    .filter((event) => event.type !== 'OriginInserted' || event.why === 'seen');

/** The decision that took them, or else the last that refused them, or else the end of their wait. */
function decidingEvent(run: Run, passenger: string): number {
  const history = historyOf(run, passenger);
  const last = history.findLast(({ type }) => DECISIONS.includes(type)) ?? history.at(-1);
  if (last === undefined) throw unknownId(run, 'passenger', passenger);
  return last.seq;
}

/** The step as the clock would bring it about, with the next request to come. */
function routineStep(run: Run, rules: Rules, state: RunState): ReturnType<typeof nextStep> {
  const next = run.select({ types: REQUESTS }).find((seq) => seq > state.seq);
  const demand = next === undefined ? [] : [demandIn(run.eventAt(next)) ?? []].flat();
  const [step = []] = resume({ ...streetsOf(run), policy: rules.policy, state: structuredClone(state), demand });
  return step;
}

/** Decides one step again from the state before it, with no pruning, and gives every shuttle's answer. */
export async function explain(run: Run, target: ExplainTarget, options: PolicyOptions = {}): Promise<Explanation> {
  refuseImport(run, 'explained');
  const held = run.eventAt(target.seq ?? decidingEvent(run, target.passenger));
  const logged = stepAround(run, held.seq);
  const [{ seq, step, time: now, type }] = logged;
  const state = run.stateAt(seq - 1);
  const settings = type === 'RunStarted' ? run.started.settings : state.settings;
  const heading = { seq, step, time: now, policy: settings.policy.name };
  const nobody = { kind: 'routine', ...heading, passenger: null, waiting: null, chosen: null } as const;
  if (type === 'RunStarted' || type === 'RunForked')
    return { ...nobody, agrees: true, difference: null, shuttles: [], events: logged };

  const rules = await rulesOf(run, settings, options);
  const seen = logged.filter((event) => event.type === 'PassengerSeen');
  const hail = logged.find((event) => event.type === 'HailUnanswered' || event.type === 'OfferAccepted');
  const ended = logged.find((event) => event.type === 'PassengerGaveUp' || event.type === 'PassengerCancelled');
  const wanted = [
    target.passenger,
    'passenger' in held && held.passenger,
    logged.find((event) => event.type === 'OriginInserted')?.passenger,
  ];
  const among = (passenger: unknown): EventOf<'PassengerSeen'>[] =>
    seen.filter((event) => event.passenger === passenger);
  const passenger = (hail ?? wanted.flatMap(among)[0] ?? seen[0] ?? ended)?.passenger;
  const request = passenger && state.passengers.get(passenger)?.request;
  const history = passenger === undefined ? [] : historyOf(run, passenger);
  if (ended && history.some((event) => DECISIONS.includes(event.type)))
    return explain(run, { passenger: ended.passenger }, options);
  if (!request) {
    const difference = differenceBetween(logged, routineStep(run, rules, state));
    return { ...nobody, agrees: difference === null, difference, shuttles: [], events: logged };
  }

  const given = { run, rules, state, now, request, history };
  const looking = seen[0] && state.shuttles.get(seen[0].shuttle);
  const { shuttles, chosen, facts } = hail
    ? hearHail(given)
    : looking
      ? lookAgain(given, looking, seen)
      : { shuttles: rules.policy.look ? bystanders(given) : [], chosen: null, facts: undefined };
  const difference = differenceBetween(logged, facts ? nextStep(state, now, facts) : routineStep(run, rules, state));
  const reachMetres = hail ? settings.policy.hailRadius : settings.fleet.sightRadius;
  return {
    kind: hail ? 'hail' : looking ? 'look' : 'unseen',
    ...heading,
    passenger: request.passenger,
    waiting: { x: request.x, y: request.y, since: request.appears, reachMetres },
    chosen,
    agrees: difference === null,
    difference,
    shuttles,
    events: history,
  };
}
