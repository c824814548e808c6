import { localTime } from '@shuttles/core/internal';
import type { Receipt } from '@shuttles/replay';
import { counted, storyOf, type StoryLine } from '@shuttles/replay/internal';
import type { ReactNode } from 'react';
import { EventLink, ShuttleLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { capitalised, clockAt } from '../parts/wording.js';
import { useCalendar } from '../session/hooks.js';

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
  const calendar = useCalendar();
  return (
    <ol className="story">
      {lines.map((line, at) => (
        <li key={at}>
          <time>
            <EventLink seq={line.seq}>{clockAt(line.time, calendar)}</EventLink>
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
  const { party, shuttle, calendar, request, outcome } = receipt;
  const began = (request ?? outcome)?.time;
  const note = (
    <>
      {calendar && began !== undefined && <span>{localTime(calendar, began).date}</span>}
      {party > 1 && <span>A party of {party}</span>}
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
