import { seconds } from '@shuttles/core';
import { expect, test } from 'vitest';
import { Turns } from '../src/shuttle-agenda.js';

function turnsOf(...entries: [number, number | undefined][]) {
  const turns = new Turns();
  for (const [shuttle, time] of entries) turns.set(shuttle, time === undefined ? time : seconds(time));
  return turns;
}

function takeAll(turns: Turns) {
  const taken = [];
  while (turns.nextTime() < Infinity) taken.push([turns.nextTime(), turns.take()]);
  return taken;
}

test('turns come by time, then by number, in whatever order they were entered', () => {
  expect(takeAll(turnsOf([3, 5], [0, 9], [1, 5], [2, 5]))).toEqual([
    [5, 1],
    [5, 2],
    [5, 3],
    [9, 0],
  ]);
});

test('only the last turn set for a shuttle counts, and it counts once', () => {
  expect(takeAll(turnsOf([0, 5], [0, 7], [0, 5], [1, 6], [1, undefined]))).toEqual([[5, 0]]);
});

test('a turn entered or withdrawn at the moment in hand takes effect at once', () => {
  const turns = turnsOf([1, 5], [2, 5], [3, 5]);
  expect(turns.take()).toBe(1);

  turns.set(0, seconds(5));
  turns.set(1, seconds(5));
  turns.set(2, seconds(8));

  expect(takeAll(turns)).toEqual([
    [5, 0],
    [5, 1],
    [5, 3],
    [8, 2],
  ]);
});
