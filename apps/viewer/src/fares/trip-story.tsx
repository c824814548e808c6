import { formatClock } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { counted, storyOf, type StoryLine } from '@shuttles/replay/internal';
import type { ReactNode } from 'react';
import { EventLink, ShuttleLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { capitalised } from '../parts/numbers.js';

function Sentence({ line: { text, shuttle } }: { line: StoryLine }): ReactNode {
  const at = shuttle === undefined ? -1 : text.indexOf(`shuttle ${shuttle}`);
  if (shuttle === undefined || at < 0) return capitalised(text);
  return (
    <>
      {capitalised(text.slice(0, at))}
      <ShuttleLink id={shuttle} />
      {text.slice(at + `shuttle ${shuttle}`.length)}
    </>
  );
}

function Story({ lines }: { lines: readonly StoryLine[] }): ReactNode {
  return (
    <ol className="story">
      {lines.map((line, at) => (
        <li key={at}>
          <time>
            <EventLink seq={line.seq}>{formatClock(line.time)}</EventLink>
          </time>
          <span>
            <Sentence line={line} />
          </span>
        </li>
      ))}
    </ol>
  );
}

export function TripStory({ receipt }: { receipt: Receipt }): ReactNode {
  const { party, shuttle } = receipt;
  const note = (
    <>
      {party > 1 && `A party of ${party} `}
      {shuttle !== null && <ShuttleLink id={shuttle} />}
    </>
  );
  return (
    <Section title="The trip" note={note}>
      <Story lines={storyOf(receipt).filter((line) => !line.refused)} />
    </Section>
  );
}

export function Refusals({ receipt }: { receipt: Receipt }): ReactNode {
  const { refusals, hails } = receipt;
  if (refusals.length + hails.length === 0) return null;
  const note = [
    refusals.length && counted(refusals.length, 'refusal'),
    hails.length && counted(hails.length, 'unanswered hail'),
  ];
  return (
    <Section title="Why shuttles said no" note={note.filter(Boolean).join(', ')}>
      <Story lines={storyOf(receipt).filter((line) => line.refused)} />
    </Section>
  );
}
