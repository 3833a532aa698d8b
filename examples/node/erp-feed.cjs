// An ERP feed: prints the lines of each part that a notice releases, as one JSON document on each line.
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

async function main() {
  const channel = await (await amqp.connect(process.env.PLM_BUS)).createChannel();
  const { queue } = await channel.assertQueue(process.argv[2] ?? 'erp-feed', { durable: true });

  // A key ends with the object's own type, so bind each subtype of part too.
  await channel.bindQueue(queue, 'plm.events', 'change.released.part');
  await channel.prefetch(1);
  await channel.consume(queue, async (message) => {
    // An event may come twice. Its id, the position in the service's log, tells the ERP so.
    const { id, data } = JSON.parse(message.content);
    const lines = await linesOf(data.subjects);
    for (const part of data.subjects) {
      const bom = lines.filter((one) => one.version_id === part.id)
        .map(({ line: { child, quantity, unit } }) => ({ child, quantity, unit }));
      const { number, revision, state } = part;
      console.log(JSON.stringify({ event: id, change: data.details.change, number, revision, state, bom }));
    }

    channel.ack(message);
  });
  console.log('waiting');
}

main();
