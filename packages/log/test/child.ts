// A second process for the tests: `race FILE NAME` competes for versions, and `fill FILE` writes until it cannot.
import { isRight } from 'fp-ts/lib/Either.js';
import { createLog } from '../src/file/writer.js';
import { fileEventLog } from '../src/node.js';
import { stepAfter } from './sample-events.js';

const [job, file, name] = process.argv.slice(2);

if (job === 'race') {
  const log = fileEventLog(file);
  const won = [];
  for (let version = 0; version < 150; version++) {
    if (isRight(await log.append(version, stepAfter(version, name)))) won.push(version + 1);
  }
  console.log(JSON.stringify(won));
} else {
  const writer = createLog(file);
  try {
    for (;;) writer.append(stepAfter(writer.seq, 'a', 'b', 'c'));
  } catch (error) {
    writer.close();
    console.log((error as Error).message);
  }
}
