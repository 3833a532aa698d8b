// The main job with nothing of ours but the protos. It ends when the release event has come over AMQP.
//
//   PLM_GRPC=127.0.0.1:5081 PLM_TOKEN=... PLM_BUS=amqp://... node main-job.cjs [PREFIX]
const { promisify } = require('node:util');
const grpc = require('@grpc/grpc-js');
const amqp = require('amqplib');

const files = ['versioning/v1/import', 'versioning/v1/objects', 'lifecycle/v1/lifecycle', 'change/v1/change',
  'workflow/v1/tasks'];
const { plm } = grpc.loadPackageDefinition(require('@grpc/proto-loader').loadSync(
  files.map((file) => `plm/${file}.proto`), { includeDirs: [`${__dirname}/../../protos`], keepCase: true }));
const headers = new grpc.Metadata();
headers.set('authorization', `Bearer ${process.env.PLM_TOKEN}`);

// A write answers with all that it changed, which for a large product is more than gRPC takes by default.
const options = { 'grpc.max_receive_message_length': -1 };
const open = (Service) => new Service(process.env.PLM_GRPC, grpc.credentials.createInsecure(), options);
const call = (Service, method, request) => promisify(Service.prototype[method]).call(open(Service), request, headers);

const prefix = process.argv[2] ?? '';
const [pump, seal, ring, change] = ['PUMP', 'SEAL', 'RING', 'CN'].map((name) => ({ number: prefix + name }));
const serial = (ranges) => ({ kind: 'EFFECTIVITY_KIND_SERIAL', context: pump, ranges });

async function main() {
  const bus = await amqp.connect(process.env.PLM_BUS);
  const channel = await bus.createChannel();
  const { queue } = await channel.assertQueue('', { exclusive: true });
  await channel.bindQueue(queue, 'plm.events', 'change.released.change-notice');
  const released = new Promise((resolve) => channel.consume(queue, (message) => {
    const event = JSON.parse(message.content);
    if (event.data.details.change === change.number) resolve(event);
  }, { noAck: true }));

  const { ImportService, ObjectService, StructureService } = plm.versioning.v1;
  const { ChangeService } = plm.change.v1;
  const csv = `parent,number,quantity\n${pump.number},${seal.number},1\n${seal.number},${ring.number},1\n`;
  await call(ImportService, 'ImportBom', { file_name: 'pump.csv', content: Buffer.from(csv) });
  await call(plm.lifecycle.v1.LifecycleService, 'SetState', { objects: [pump], state: 'released', recursive: true });
  await call(ChangeService, 'CreateChange', { number: change.number, title: 'A second ring' });
  await call(ChangeService, 'AddResults', { change, objects: [seal], effectivity: serial('100-') });
  await call(ObjectService, 'CheckOut', { objects: [seal] });
  await call(StructureService, 'EditLines', {
    parent: seal, edits: [{ operation: 'LINE_OPERATION_SET', child: ring, quantity: '2' }],
  });
  await call(ObjectService, 'CheckIn', { objects: [seal] });
  await call(ChangeService, 'SubmitChange', { change, approvers: ['admin'] });
  await call(plm.workflow.v1.TaskService, 'CompleteWorkItem', { object: change, vote: 'approve' });

  for (const unit of ['99', '100']) {
    const structure = { top: pump, configuration: { effectivity: serial(unit) } };
    const parts = await open(StructureService).Expand({ structure }, headers).toArray();
    const rows = parts.flatMap((part) => part.rows).map((row) => `${row.quantity} ${row.number} ${row.revision}`);
    console.log(`${unit}: ${rows.join(', ')}`);
  }

  console.log((await released).type);
  await bus.close();
}

main().catch((failure) => {
  console.error(failure.message);
  process.exit(1);
});
