// An ERP feed: prints the lines of each part that a notice releases, and every change of a released revision's ranges,
// by whatever route. Each is one JSON document on a line.
// Its queue is durable, so what is released while it is down waits for it.
//
//   PLM_URL=http://127.0.0.1:5080 PLM_TOKEN=... PLM_BUS=amqp://... node erp-feed.cjs [QUEUE]
const amqp = require('amqplib');

async function linesOf(parts) {
  const answer = await fetch(`${process.env.PLM_URL}/v1/structure/list-lines`, {
    method: 'POST',
    headers: { authorization: `Bearer ${process.env.PLM_TOKEN}` },
    body: JSON.stringify({ parents: parts.map(({ id }) => ({ id })) }),
  });

  // The answer is a stream: one message on each line, and a failure in place of the last.
  const messages = (await answer.text()).trim().split('\n').map((line) => JSON.parse(line));
  if (messages.at(-1).error) throw new Error(messages.at(-1).error.message);
  return messages.flatMap((message) => message.lines);
}

async function printRelease(event, { subjects, details }) {
  const lines = await linesOf(subjects);
  for (const { id, number, revision, state } of subjects) {
    const bom = lines.filter((one) => one.version_id === id)
      .map(({ line: { child, quantity, unit } }) => ({ child, quantity, unit }));
    console.log(JSON.stringify({ event, change: details.change, number, revision, state, bom }));
  }
}

// The revisions that give up units, or get them back, are subjects too. Planned ranges count for no unit yet.
function printRanges(event, { subjects, details }) {
  for (const { number, revision, details: { effectivity, standing } } of subjects) {
    if (standing === 'planned') continue;
    console.log(JSON.stringify({ event, change: details.lead, number, revision, standing, effectivity }));
  }
}

async function main() {
  const channel = await (await amqp.connect(process.env.PLM_BUS)).createChannel();
  const { queue } = await channel.assertQueue(process.argv[2] ?? 'erp-feed', { durable: true });

  // A key ends with the object's own type, so bind each subtype of part too.
  await channel.bindQueue(queue, 'plm.events', 'change.released.part');
  await channel.bindQueue(queue, 'plm.events', 'versioning.effectivity-changed.part');
  await channel.prefetch(1);
  await channel.consume(queue, async (message) => {
    // An event may come twice. Its id, the position in its service's log, tells the ERP so.
    const { id, data } = JSON.parse(message.content);
    if (data.name === 'released') await printRelease(id, data);
    else printRanges(`versioning:${id}`, data);
    channel.ack(message);
  });
  console.log('waiting');
}

main();
