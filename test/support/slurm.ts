// A one-node Slurm in namespaces of its own: loopback is its only network, and its processes end with it.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, scratch } from './command.js';
import { testWith } from './optional.js';
import { until } from './sweep.js';

export const testWithSlurm = testWith(
  'Slurm (with munge and iproute2, and run as root)',
  'sh',
  '-c',
  'which slurmctld slurmd sbatch munged ip && unshare --net --pid --fork true',
);

const configuration = (folder) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket,cred_expire=10
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,max_array_tasks=3
SlurmdParameters=config_overrides
MessageTimeout=60
MaxArraySize=4
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=localhost Default=YES State=UP
`;

// Without a second address, name resolution fails.
const START = `
hostname localhost && ip link set lo up && ip addr add 127.0.0.2/8 dev lo && mkdir state spool || exit
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" --pid-file="$PWD/munged.pid" \\
  --log-file="$PWD/munged.log" --seed-file="$PWD/munged.seed" || exit
slurmctld -D & slurmd -D &
echo started
wait`;

export async function startSlurm() {
  const folder = scratch();
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(folder, 'slurm.conf'), configuration(folder));
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  const namespaces = ['--net', '--uts', '--pid', '--mount-proc', '--kill-child'];
  const cluster = spawn('unshare', [...namespaces, 'sh', '-c', START], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(cluster, 'exit');
  const stop = () => (cluster.kill('SIGKILL'), ended);
  const inside = ['--target', String(cluster.pid), '--net', '--uts'];
  /** Runs one of Slurm's commands. */
  const command = (...args) =>
    spawnSync('nsenter', [...inside, ...args], { env, encoding: 'utf8' }).stdout.trim();
  try {
    const [first] = await Promise.race([once(cluster.stdout, 'data'), ended]);
    expect(String(first)).toBe('started\n');
    await until(() => command('sinfo', '--noheader', '--format=%t') === 'idle');
  } catch (error) {
    await stop();
    throw error;
  }
  const spinloom = (args, cwd) =>
    spawn('nsenter', [...inside, process.execPath, bin, ...args], { cwd, env });
  return { command, spinloom, stop };
}
