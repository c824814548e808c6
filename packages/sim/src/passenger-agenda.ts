import { seconds, type Passenger, type Seconds } from '@shuttles/core';
import { Phase, type Agenda, type Appointment } from './agenda.js';

const HAIL_INTERVAL = 60;

const phaseOf = { cancel: Phase.leave, giveUp: Phase.leave, appear: Phase.come, hail: Phase.hail } as const;

/** Enters the next thing a passenger does unprompted, if there is one. It follows from their state alone. */
export function scheduleNextAct(
  agenda: Agenda,
  passenger: Passenger,
  now: Seconds,
  hails: boolean,
): Appointment | null {
  const { request, status, hailedAt } = passenger;
  const unserved = passenger.shuttle === null;
  // In order of phase, so that the first of equals wins.
  const acts: [keyof typeof phaseOf, number | null][] = [
    ['cancel', status === 'riding' ? null : request.cancelsAt],
    ['giveUp', unserved ? request.givesUp : null],
    ['appear', status === 'expected' ? request.appears : null],
    ['hail', unserved && hails ? (hailedAt === null ? now : hailedAt + HAIL_INTERVAL) : null],
  ];
  let soonest: { kind: keyof typeof phaseOf; time: Seconds } | null = null;
  for (const [kind, due] of acts) {
    const time = due === null ? null : seconds(Math.max(due, now));
    if (time !== null && (soonest === null || time < soonest.time)) soonest = { kind, time };
  }
  if (soonest === null) return null;
  return agenda.add(soonest.time, phaseOf[soonest.kind], { kind: soonest.kind, passenger });
}
